// The Shell's side of gestured's agent. It obeys and reports to the owner of the agent's name, and nobody else.
//
// It stays on behind the lock screen, where it tells of the lock, and takes back the touches of bindings that work there.
// It goes by what a Shell has and not by its version, and a part that cannot start costs only its own features.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import St from 'gi://St';

import {Extension} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';
import {getInputSourceManager} from 'resource:///org/gnome/shell/ui/status/keyboard.js';

import {Actions} from './actions.js';
import {Cancel} from './cancel.js';
import {HeldPlaces} from './heldPlaces.js';
import {Preview} from './preview.js';
import {Slide, canSlide} from './slide.js';
import {Stack} from './stack.js';
import {TouchMode} from './touchMode.js';
import {BOTH_WAYS, describeWindow, heldModifiers, isX11, numbers, placeWindow, windowWithId} from './windows.js';

const AGENT = 'org.gestured.Agent1';
const FAILED = 'org.gestured.Shell1.Error.Failed';
const INTERFACE = `<node><interface name="org.gestured.Shell1">
    <method name="GetReport"><arg type="s" direction="out"/></method>
    <method name="Ask"><arg type="s" direction="in"/><arg type="s" direction="out"/></method>
    <method name="Obey"><arg type="s" direction="in"/></method>
</interface></node>`;

function attempt(make) {
    try {
        return make();
    } catch (error) {
        console.warn(`gestured goes on without a part of its extension: ${error}`);
        return null;
    }
}

export default class Gestured extends Extension {
    enable() {
        this._idles = new Map();
        this._actions = new Actions();
        this._cancel = new Cancel();
        this._heldPlaces = attempt(() => new HeldPlaces(() => this._report()));
        this._stack = attempt(() => new Stack(() => this._report()));
        this._slide = new Slide();
        this._preview = new Preview();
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
        this._cancelForLastTime();
        this._send(null);
        for (const source of [global.display, getInputSourceManager(), Main.sessionMode, this._window])
            source?.disconnectObject(this);
        for (const [idle, invocation] of this._idles) {
            GLib.source_remove(idle);
            invocation.return_dbus_error(FAILED, 'the extension has been switched off');
        }
        Gio.bus_unwatch_name(this._watch);
        this._exported.unexport();
        for (const part of ['_cancel', '_heldPlaces', '_stack', '_slide', '_preview', '_touchMode']) {
            this[part]?.release();
            this[part] = null;
        }
        this._actions = this._exported = this._window = this._agent = null;
    }

    GetReportAsync(_arguments, invocation) {
        this._answer(invocation, () => new GLib.Variant('(s)', [JSON.stringify(this._state())]));
    }

    AskAsync([json], invocation) {
        this._answer(invocation, () => {
            const {kind, value} = JSON.parse(json);
            if (Main.sessionMode.isLocked)
                throw new Error('the screen is locked');
            return new GLib.Variant('(s)', [JSON.stringify(kind === 'window' ? describeWindow(value) : heldModifiers())]);
        });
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
        const orders = {
            'cancel-touches': () => this._cancel.cancelTouches(),
            'perform': () => this._actions.perform(value),
            'perform-on': () => this._actions.perform(value.action, windowWithId(value.window)),
            'steady-touch-mode': () => this._touchMode.steady(),
            'slide': () => this._slide.take(value),
            'loosen': () => windowWithId(value)?.unmaximize(...BOTH_WAYS),
            'place': () => placeWindow(value),
            'preview': () => this._preview.show(value),
        };
        orders[kind]?.();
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

    // The daemon is about to lift the touches that it could have had cancelled, and a lift can click.
    _cancelForLastTime() {
        if (this._agent)
            attempt(() => this._cancel.cancelTouches());
    }

    _setAgent(owner) {
        this._cancelForLastTime();
        this._agent = owner;
        this._slide.release();
        this._preview.release();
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
        const x11 = Boolean(window) && isX11(window);
        const frame = window?.get_frame_rect();
        const place = x11 && window.decorated ? window.frame_rect_to_client_rect(frame) : frame;
        // Unless monitors are laid out in logical pixels, the Shell counts physical ones and scales its own theme.
        const isPhysical = St.ThemeContext.get_for_stage(global.stage).scale_factor > 1;
        const monitor = window && !x11 && isPhysical ? window.get_monitor() : -1;
        return {
            app: window?.get_wm_class() ?? '',
            stack: this._stack?.windows ?? [],
            window: place ? numbers(place) : null,
            window_scale: monitor < 0 ? null : global.display.get_monitor_scale(monitor),
            held_places: this._heldPlaces?.places ?? [],
            layout: getInputSourceManager().currentSource?.xkbId ?? '',
            locked: Main.sessionMode.isLocked,
            can_lock: Boolean(Main.screenShield),
            cannot_cancel: !(global.stage.grab && this._heldPlaces && this._stack),
            abilities: [
                'tell-focused-window', 'tell-window-at-place', 'move-windows', 'show-previews',
                ...global.get_pointer ? ['tell-modifiers', 'tell-window-under-pointer'] : [],
                ...['workspaces', 'overview'].filter(canSlide).map(what => `slide-${what}`),
            ],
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
