"""Answers GNOME Shell's question for the display manager's version, without which it has no lock screen."""
from gi.repository import Gio, GLib

XML = """<node><interface name="org.gnome.DisplayManager.Manager">
<property name="Version" type="s" access="read"/></interface></node>"""

bus = Gio.bus_get_sync(Gio.BusType.SYSTEM)
interface = Gio.DBusNodeInfo.new_for_xml(XML).interfaces[0]
bus.register_object("/org/gnome/DisplayManager/Manager", interface, None, lambda *_: GLib.Variant("s", "48.0"), None)
Gio.bus_own_name_on_connection(bus, "org.gnome.DisplayManager", Gio.BusNameOwnerFlags.NONE, None, None)
GLib.MainLoop().run()
