// The Shell's side of gestured's agent. It obeys and reports to the owner of the agent's name, and nobody else.
//
// It stays on behind the lock screen, where it tells of the lock, and takes back the touches of bindings that work there.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import Meta from 'gi://Meta';
import St from 'gi://St';

import {Extension} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';
import {getInputSourceManager} from 'resource:///org/gnome/shell/ui/status/keyboard.js';

import {Actions} from './actions.js';
import {Cancel} from './cancel.js';
import {HeldPlaces} from './heldPlaces.js';
import {TouchMode} from './touchMode.js';

const AGENT = 'org.gestured.Agent1';
const FAILED = 'org.gestured.Shell1.Error.Failed';
const INTERFACE = `<node><interface name="org.gestured.Shell1">
    <method name="GetReport"><arg type="s" direction="out"/></method>
    <method name="Obey"><arg type="s" direction="in"/></method>
</interface></node>`;

export default class Gestured extends Extension {
    enable() {
        this._idles = new Map();
        this._actions = new Actions();
        this._cancel = new Cancel();
        this._heldPlaces = new HeldPlaces(() => this._report());
        this._touchMode = new TouchMode();
        this._exported = Gio.DBusExportedObject.wrapJSObject(INTERFACE, this);
        this._exported.export(Gio.DBus.session, '/org/gestured/Shell');
        this._watch = Gio.bus_watch_name(Gio.BusType.SESSION, AGENT, Gio.BusNameWatcherFlags.NONE,
            (_connection, _name, owner) => this._setAgent(owner), () => this._setAgent(null));
        global.display.connectObject('notify::focus-window', () => this._followFocus(), this);
        getInputSourceManager().connectObject('current-source-changed', () => this._report(), this);
        Main.sessionMode.connectObject('updated', () => this._report(), this);
        this._followFocus();
    }

    disable() {
        this._send(null);
        for (const source of [global.display, getInputSourceManager(), Main.sessionMode, this._window])
            source?.disconnectObject(this);
        for (const [idle, invocation] of this._idles) {
            GLib.source_remove(idle);
            invocation.return_dbus_error(FAILED, 'the extension has been switched off');
        }
        Gio.bus_unwatch_name(this._watch);
        this._exported.unexport();
        for (const part of [this._cancel, this._heldPlaces, this._touchMode])
            part.release();
        this._actions = this._cancel = this._heldPlaces = this._touchMode = this._exported = this._window = this._agent = null;
    }

    GetReportAsync(_arguments, invocation) {
        this._answer(invocation, () => new GLib.Variant('(s)', [JSON.stringify(this._state())]));
    }

    ObeyAsync([json], invocation) {
        // A busy Shell may not have passed all the touches on yet. Below the priority of events, it has.
        const idle = GLib.idle_add(GLib.PRIORITY_HIGH_IDLE, () => {
            this._idles.delete(idle);
            this._answer(invocation, () => this._obey(JSON.parse(json)));
            return GLib.SOURCE_REMOVE;
        });
        this._idles.set(idle, invocation);
    }

    _obey({kind, value}) {
        if (kind === 'cancel-touches')
            this._cancel.cancelTouches();
        else if (kind === 'perform')
            this._actions.perform(value);
        else if (kind === 'steady-touch-mode')
            this._touchMode.steady();
        return null;
    }

    _answer(invocation, work) {
        try {
            if (invocation.get_sender() !== this._agent)
                throw new Error('only gestured\'s agent may ask this');
            invocation.return_value(work());
        } catch (error) {
            invocation.return_dbus_error(FAILED, error.message);
        }
    }

    _setAgent(owner) {
        this._agent = owner;
        this._report();
    }

    _followFocus() {
        this._window?.disconnectObject(this);
        this._window = global.display.focus_window;
        for (const signal of ['notify::wm-class', 'position-changed', 'size-changed'])
            this._window?.connectObject(signal, () => this._report(), this);
        this._report();
    }

    _state() {
        const window = this._window;
        const x11 = window?.get_client_type() === Meta.WindowClientType.X11;
        const frame = window?.get_frame_rect();
        const place = x11 && window.decorated ? window.frame_rect_to_client_rect(frame) : frame;
        // Unless monitors are laid out in logical pixels, the Shell counts physical ones and scales its own theme.
        const isPhysical = St.ThemeContext.get_for_stage(global.stage).scale_factor > 1;
        const monitor = window && !x11 && isPhysical ? window.get_monitor() : -1;
        return {
            app: window?.get_wm_class() ?? '',
            x11,
            window: place ? [place.x, place.y, place.width, place.height] : null,
            window_scale: monitor < 0 ? null : global.display.get_monitor_scale(monitor),
            held_places: this._heldPlaces.places,
            layout: getInputSourceManager().currentSource?.xkbId ?? '',
            locked: Main.sessionMode.isLocked,
            can_lock: Boolean(Main.screenShield),
        };
    }

    _report() {
        this._send(this._state());
    }

    _send(state) {
        if (!this._agent)
            return;
        Gio.DBus.session.call(this._agent, '/org/gestured/Agent1', 'org.gestured.Internal1', 'Report',
            new GLib.Variant('(ss)', ['GNOME', JSON.stringify(state)]), null, Gio.DBusCallFlags.NO_AUTO_START, -1, null, null);
    }
}
