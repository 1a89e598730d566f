"""Prints the taps in wev's window. It takes those of two fingers, and leaves the others to wev."""

from gi.repository import Gio, GLib

NAME = "org.gestured.Gestures1"
PATH = "/org/gestured/Gestures1"


def on_finish(*arguments) -> None:
    details = arguments[-1].unpack()[3]
    print("tap", details["fingers"], *details["in_window"])


bus = Gio.bus_get_sync(Gio.BusType.SYSTEM)
bus.signal_subscribe(NAME, NAME, "Finish", PATH, None, Gio.DBusSignalFlags.NONE, on_finish)
for mode, fingers in [("observe", 1), ("take", 2)]:
    options = {"app": GLib.Variant("s", "wev"), "kinds": GLib.Variant("as", ["tap"]), "mode": GLib.Variant("s", mode)}
    options |= {bound: GLib.Variant("u", fingers) for bound in ["min_fingers", "max_fingers"]}
    bus.call_sync(NAME, PATH, NAME, "Subscribe", GLib.Variant("(a{sv})", (options,)), None, Gio.DBusCallFlags.NONE, -1)
print("subscribed")
GLib.MainLoop().run()
