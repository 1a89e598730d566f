"""Listens as Cinnamon and Gala do, and prints each signal but the repeats of an update."""
from gi.repository import Gio, GLib

PATH = '/io/github/joseexposito/Touchegg'
INTERFACE = 'io.github.joseexposito.Touchegg'
last = ''


def on_signal(_proxy: Gio.DBusProxy, _sender: str, name: str, values: GLib.Variant) -> None:
    global last
    kind, direction, percent, fingers, device, _elapsed = values.unpack()
    if name != last or name != 'OnGestureUpdate':
        ending = f':{percent:.0f}' if name == 'OnGestureEnd' else ''
        print(f'{name}{values.get_type_string()}:{kind}:{direction}:{fingers}:{device}{ending}', flush=True)
    last = name


connection = Gio.DBusConnection.new_for_address_sync(
    'unix:abstract=touchegg', Gio.DBusConnectionFlags.AUTHENTICATION_CLIENT, None, None)
proxy = Gio.DBusProxy.new_sync(connection, Gio.DBusProxyFlags.NONE, None, None, PATH, INTERFACE, None)
proxy.connect('g-signal', on_signal)
print('listening', flush=True)
GLib.MainLoop().run()
