#!/usr/bin/python3
"""Photos to drag, pinch and rotate, each its own region. Escape quits.

With the argument "session" it listens to a `gestured replay --serve` instead of the daemon.
It works in its window's pixels. Where the desktop does not tell where windows are, it fills the touchscreen instead,
and works in millimetres.
"""

import math
import sys
from dataclasses import dataclass

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("Gdk", "3.0")
from gi.repository import Gdk, Gio, GLib, Gtk

NAME = "org.gestured.Gestures1"
PATH = "/org/gestured/Gestures1"
APP = "gestured-photos"
WINDOW_SIZE = (800, 500)
NO_DAEMON = """gestured is not running. Start it with `sudo systemctl start gestured`, or play a recording:
    gestured replay fixtures/demo.evemu --serve --app gestured-photos & examples/photos.py session"""
Colour = tuple[float, float, float]
SKIES: list[Colour] = [(0.55, 0.78, 0.95), (0.98, 0.72, 0.5), (0.25, 0.27, 0.5)]
# A photo's left, top, width and height in its own coordinates.
FRAME = (-0.5, -0.35, 1.0, 0.7)


@dataclass
class Photo:
    region: int
    sky: Colour
    x: float
    y: float
    width: float
    angle: float = 0.0

    def as_change(self, placement: str) -> tuple[str, int, dict[str, GLib.Variant]]:
        cos, sin = self.width * math.cos(self.angle), self.width * math.sin(self.angle)
        options = {
            "rectangle": GLib.Variant("(dddd)", FRAME),
            "transform": GLib.Variant("(dddddd)", (cos, -sin, self.x, sin, cos, self.y)),
            "placement": GLib.Variant("s", placement),
            "tags": GLib.Variant("as", ["photo"]),
        }
        return "put", self.region, options

    def follow(self, kind: str, delta: tuple[float, float, float, float], units_per_mm: tuple[float, float]) -> None:
        """One motion can be all three gestures at once, so each applies only its own part."""
        if kind == "drag":
            self.x += delta[0] * units_per_mm[0]
            self.y += delta[1] * units_per_mm[1]
        elif kind == "pinch":
            self.width = min(max(self.width * delta[2], 15.0), 2000.0)
        else:
            self.angle += delta[3]

    def draw(self, canvas) -> None:
        canvas.save()
        canvas.translate(self.x, self.y)
        canvas.rotate(self.angle)
        canvas.scale(self.width, self.width)
        for colour, rectangle in [((1, 1, 1), FRAME), (self.sky, (-0.47, -0.32, 0.94, 0.64))]:
            canvas.set_source_rgb(*colour)
            canvas.rectangle(*rectangle)
            canvas.fill()
        canvas.set_source_rgb(1, 0.95, 0.7)
        canvas.arc(0.25 * self.region - 0.5, -0.16, 0.07, 0, math.tau)
        canvas.fill()
        canvas.set_source_rgb(*(0.4 * channel for channel in self.sky))
        for corner in [(-0.47, 0.32), (-0.2, -0.02), (0.0, 0.2), (0.2, 0.06), (0.47, 0.32)]:
            canvas.line_to(*corner)
        canvas.fill()
        canvas.restore()


class Table(Gtk.Window):
    def __init__(self, bus: Gio.DBusConnection) -> None:
        super().__init__(title="Photos")
        self.bus = bus
        screens = [details for _, details in self.call("ListDevices")[0] if details["kind"] == "touchscreen"]
        if not screens:
            sys.exit("there is no touchscreen")
        bus.signal_subscribe(NAME, NAME, None, PATH, None, Gio.DBusSignalFlags.NONE, self.on_signal)
        self.is_windowed = self.subscribe()
        self.placement = "window" if self.is_windowed else "mm"
        self.size = width, height = WINDOW_SIZE if self.is_windowed else screens[0]["size"]
        # Back to front.
        self.photos = [Photo(n, sky, width * n / 4, height / 2, width / 5) for n, sky in enumerate(SKIES, 1)]
        self.change([photo.as_change(self.placement) for photo in self.photos])
        self.area = Gtk.DrawingArea()
        self.area.connect("draw", self.on_draw)
        self.add(self.area)
        self.connect("destroy", Gtk.main_quit)
        self.connect("key-press-event", lambda _, key: key.keyval == Gdk.KEY_Escape and self.destroy())
        self.set_default_size(*WINDOW_SIZE)
        if not self.is_windowed:
            self.fullscreen()

    def subscribe(self) -> bool:
        """Returns whether the desktop tells where this window is."""
        options = {
            "kinds": GLib.Variant("as", ["drag", "pinch", "rotate"]),
            "tags": GLib.Variant("as", ["photo"]),
            "mode": GLib.Variant("s", "take"),
        }
        try:
            self.call("Subscribe", GLib.Variant("(a{sv})", ({**options, "app": GLib.Variant("s", APP)},)))
            return True
        except GLib.Error as error:
            if Gio.DBusError.get_remote_error(error) != f"{NAME}.Error.WindowsUnknown":
                raise
        self.call("Subscribe", GLib.Variant("(a{sv})", (options,)))
        return False

    def title_bar_height(self) -> int:
        """A title bar that GTK draws itself is part of the window, and the window's pixels count from its top."""
        parts: list[Gtk.Widget] = []
        self.forall(parts.append)
        return sum(part.get_allocated_height() for part in parts if part is not self.area and part.get_mapped())

    def call(self, method: str, arguments: GLib.Variant | None = None) -> tuple:
        return self.bus.call_sync(NAME, PATH, NAME, method, arguments, None, Gio.DBusCallFlags.NONE, -1).unpack()

    def change(self, changes: list) -> None:
        try:
            self.call("ChangeRegions", GLib.Variant("(a(sua{sv}))", (changes,)))
        except GLib.Error as error:
            # Such as when a replay has ended.
            print(f"cannot change the regions: {error.message}", file=sys.stderr)

    def on_signal(self, _bus, _sender, _path, _interface, member: str, arguments: GLib.Variant) -> None:
        if member not in ("Start", "Update", "Finish", "Cancel"):
            return
        details = arguments.unpack()[3]
        photo = next(photo for photo in self.photos if photo.region == details["region"])
        photo.follow(details["kind"], details["delta"], details.get("pixels_per_mm", (1.0, 1.0)))
        self.queue_draw()
        if member == "Start":
            self.photos.sort(key=lambda other: other is photo)
            self.change([("raise", photo.region, {})])
        elif member != "Update":
            # A gesture stays with its region however far it moves, so the region need only catch up now.
            self.change([photo.as_change(self.placement)])
            unit = "px" if self.is_windowed else "mm"
            place = f"{photo.x:.0f},{photo.y:.0f} {unit}, {photo.width:.0f} {unit} wide"
            print(f"photo {photo.region}: {place}, {math.degrees(photo.angle):.0f}°", flush=True)

    def on_draw(self, _area, canvas) -> None:
        canvas.set_source_rgb(0.2, 0.2, 0.22)
        canvas.paint()
        if self.is_windowed:
            canvas.translate(0, -self.title_bar_height())
        else:
            canvas.scale(self.get_allocated_width() / self.size[0], self.get_allocated_height() / self.size[1])
        for photo in self.photos:
            photo.draw(canvas)


def main() -> None:
    # These are the application's name on Wayland and on X11.
    GLib.set_prgname(APP)
    Gdk.set_program_class(APP)
    try:
        bus = Gio.bus_get_sync(Gio.BusType.SESSION if sys.argv[1:] == ["session"] else Gio.BusType.SYSTEM)
        Table(bus).show_all()
    except GLib.Error as error:
        is_absent = Gio.DBusError.get_remote_error(error) in (None, "org.freedesktop.DBus.Error.ServiceUnknown")
        sys.exit(NO_DAEMON if is_absent else error.message)
    Gtk.main()


if __name__ == "__main__":
    main()
