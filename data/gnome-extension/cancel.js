// Takes back touches that the desktop already has.

import Clutter from 'gi://Clutter';
import GLib from 'gi://GLib';
import St from 'gi://St';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {isComposing} from './composing.js';

// How long an application may take to say that its text field still has the focus.
const FIELD_PATIENCE_SECONDS = 10;

// A grab spares the Shell's own buttons, which would click at the lift, wherever the finger is by then.
function releaseButtons(actor) {
    if (!actor.mapped || actor === global.window_group)
        return;
    if (actor instanceof St.Button) {
        if (actor.pressed)
            actor.fake_release();
    } else if (Clutter.PressGesture && actor.reactive) {
        actor.get_actions().filter(action => action instanceof Clutter.PressGesture && action.pressed).forEach(press => press.cancel());
    }
    actor.get_children().forEach(releaseButtons);
}

export class Cancel {
    cancelTouches() {
        releaseButtons(Main.uiGroup);
        // The grab would throw the text away. Nor is it needed: a touch on the application would have ended the composing.
        if (isComposing())
            return;
        const hadField = Boolean(Main.inputMethod.currentFocus);
        // Mutter passes no cancel from a device on to applications, but it cancels their touches when the Shell grabs.
        global.stage.grab(Main.uiGroup).dismiss();
        if (hadField && !Main.inputMethod.currentFocus)
            this._keepScreenKeyboard();
    }

    // The grab takes the focus from the text field, and the Shell hides its keyboard unless the application asks for it
    // back within 50 ms. The action `keyboard` would then find it hidden and show it, or show it just before it is hidden.
    _keepScreenKeyboard() {
        if (!Main.inputMethod._hidePanelId)
            return;
        GLib.source_remove(Main.inputMethod._hidePanelId);
        Main.inputMethod._hidePanelId = 0;
        this._stopWaiting();
        global.display.connectObject('notify::focus-window', () => this.release(), this);
        this._timeout = GLib.timeout_add_seconds(GLib.PRIORITY_DEFAULT, FIELD_PATIENCE_SECONDS, () => {
            this.release();
            return GLib.SOURCE_REMOVE;
        });
        // The field is back, so the Shell looks after its keyboard again.
        Main.inputMethod.connectObject('cursor-location-changed', () => this._stopWaiting(), this);
    }

    release() {
        if (this._timeout && !Main.inputMethod.currentFocus)
            Main.inputMethod.set_input_panel_state(Clutter.InputPanelState.OFF);
        this._stopWaiting();
    }

    _stopWaiting() {
        if (this._timeout)
            GLib.source_remove(this._timeout);
        this._timeout = 0;
        global.display.disconnectObject(this);
        Main.inputMethod.disconnectObject(this);
    }
}
