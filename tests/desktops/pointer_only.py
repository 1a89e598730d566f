"""A Wayland window that takes the pointer but no touches, as those of GLFW do. It prints what the button does."""

import os
import socket
import struct

WIDTH, HEIGHT = 800, 600
DISPLAY, REGISTRY, SYNC, COMPOSITOR, SHM, SHELL, SEAT, POINTER, SURFACE, ROLE, WINDOW, POOL, BUFFER = range(1, 14)

connection = socket.socket(socket.AF_UNIX)
connection.connect(os.path.join(os.environ["XDG_RUNTIME_DIR"], os.environ["WAYLAND_DISPLAY"]))
stream = connection.makefile("rb")


def encode(value: int | str) -> bytes:
    if isinstance(value, int):
        return struct.pack("I", value)
    return encode(len(value) + 1) + value.encode() + bytes(4 - len(value) % 4)


def send(target: int, request: int, *values: int | str, files: tuple[int, ...] = ()) -> None:
    body = b"".join(map(encode, values))
    socket.send_fds(connection, [struct.pack("IHH", target, request, 8 + len(body)) + body], files)


def receive() -> tuple[int, int, bytes]:
    source, event, size = struct.unpack("IHH", stream.read(8))
    return source, event, stream.read(size - 8)


send(DISPLAY, 1, REGISTRY)
send(DISPLAY, 0, SYNC)
names = {}
while (message := receive())[0] == REGISTRY:
    names[message[2][8:].split(b"\0")[0].decode()] = struct.unpack_from("I", message[2])[0]
for number, interface in enumerate(["wl_compositor", "wl_shm", "xdg_wm_base", "wl_seat"], COMPOSITOR):
    send(REGISTRY, 0, names[interface], interface, 1, number)
send(SEAT, 0, POINTER)
send(COMPOSITOR, 0, SURFACE)
send(SHELL, 2, ROLE, SURFACE)
send(ROLE, 1, WINDOW)
send(WINDOW, 3, "kitty")
pixels = os.memfd_create("pixels")
os.ftruncate(pixels, WIDTH * HEIGHT * 4)
send(SHM, 0, POOL, WIDTH * HEIGHT * 4, files=(pixels,))
send(POOL, 0, BUFFER, 0, WIDTH, HEIGHT, WIDTH * 4, 1)
send(SURFACE, 6)

while True:
    source, event, body = receive()
    if source == ROLE:
        send(ROLE, 4, *struct.unpack("I", body))
        send(SURFACE, 1, BUFFER, 0, 0)
        send(SURFACE, 6)
    elif (source, event) == (POINTER, 3):
        print("press" if struct.unpack("4I", body)[3] else "release", flush=True)
