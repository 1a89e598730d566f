"""A window that says how far GTK's own pinch has gone when it ends."""

import gi

gi.require_version("Gtk", "4.0")
from gi.repository import GLib, Gtk

window = Gtk.Window()
zoom = Gtk.GestureZoom()
scales = [1.0]
zoom.connect("scale-changed", lambda _, scale: scales.append(scale))
zoom.connect("end", lambda *_: print(f"scale {scales[-1]:.1f}", flush=True))
window.add_controller(zoom)
window.present()
GLib.MainLoop().run()
