fn main() -> std::process::ExitCode {
    gestured::main()
}
