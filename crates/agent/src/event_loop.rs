//! The agent's one thread. Its tasks share zbus's own loop, and sleep until one of their descriptors wakes them.

use async_executor::{LocalExecutor, Task};
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::process::{ExitStatus, Stdio};
use std::rc::Rc;
use std::time::Duration;
use zruntime::{AsyncIo, Shared, SharedRuntime};

pub type Socket = zruntime::net::unix::UnixStream<Shared>;

thread_local! {
    static TASKS: Rc<LocalExecutor<'static>> = Rc::default();
}

pub fn run<T>(main: impl Future<Output = T>) -> T {
    zbus::block_on(TASKS.with(Rc::clone).run(main))
}

/// Dropping the result stops the task, unless it is detached.
pub fn spawn<T: 'static>(work: impl Future<Output = T> + 'static) -> Task<T> {
    TASKS.with(|tasks| tasks.spawn(work))
}

pub async fn sleep(duration: Duration) {
    // The runtime that polls this exists already.
    if let Ok(runtime) = SharedRuntime::current() {
        runtime.sleep(duration).await;
    }
}

pub async fn within<T>(patience: Duration, work: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    let give_up = async {
        sleep(patience).await;
        anyhow::bail!("it does not answer")
    };
    futures_lite::future::or(work, give_up).await
}

pub async fn connect(path: impl AsRef<std::path::Path>) -> anyhow::Result<Socket> {
    let connected = Socket::connect(&SharedRuntime::current()?, &path).await;
    anyhow::Context::with_context(connected, || format!("cannot connect to {}", path.as_ref().display()))
}

/// Tells when a descriptor that belongs to someone else has something to read.
pub struct Readable(AsyncIo<OwnedFd, Shared>);

impl Readable {
    pub fn new(source: impl AsFd) -> io::Result<Self> {
        AsyncIo::new(&SharedRuntime::current()?, source.as_fd().try_clone_to_owned()?).map(Self)
    }

    pub async fn wait(&self) -> io::Result<()> {
        self.0.readable().await
    }
}

/// Starts a program that outlives the agent. The result waits for its end.
pub fn start(mut command: std::process::Command) -> io::Result<impl Future<Output = io::Result<ExitStatus>>> {
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = zruntime::process::Command::from(command).stdin(Stdio::null()).spawn(&SharedRuntime::current()?)?;
    Ok(async move { child.status().await })
}

/// What a program prints, or nothing if it cannot be run.
pub async fn output_of(program: &str, arguments: &[&str]) -> String {
    let Ok(runtime) = SharedRuntime::current() else { return String::new() };
    let output = zruntime::process::Command::new(program).args(arguments).output(&runtime).await;
    output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
}

/// Wakes one task. Any number of rings before it looks count as one.
pub struct Wakeup(async_channel::Sender<()>, async_channel::Receiver<()>);

impl Default for Wakeup {
    fn default() -> Self {
        let (sender, receiver) = async_channel::bounded(1);
        Self(sender, receiver)
    }
}

impl Wakeup {
    pub fn wake(&self) {
        _ = self.0.try_send(());
    }

    pub async fn woken(&self) {
        _ = self.1.recv().await;
    }
}
