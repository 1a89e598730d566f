// Follows whether an input method is composing text, for which the Shell has no signal.

import GLib from 'gi://GLib';

import {InjectionManager} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';

const PAUSE_MS = 500;

export function isComposing() {
    return Boolean(Main.inputMethod.currentFocus && Main.inputMethod.hasPreedit?.());
}

export class Composing {
    // `onChange` comes before the Shell has taken note, so it must look later.
    constructor(onChange) {
        this._onChange = onChange;
        this._injections = new InjectionManager();
        for (const method of ['set_preedit_text', 'set_preedit_text_with_attrs'].filter(name => Main.inputMethod[name])) {
            this._injections.overrideMethod(Main.inputMethod, method, original => (...values) => {
                original.apply(Main.inputMethod, values);
                onChange();
                this._awaitEnd();
            });
        }
    }

    // Composing can end in many ways, and not all of them set the text.
    _awaitEnd() {
        this._timeout ||= GLib.timeout_add(GLib.PRIORITY_DEFAULT, PAUSE_MS, () => {
            this._onChange();
            if (isComposing())
                return GLib.SOURCE_CONTINUE;
            this._timeout = 0;
            return GLib.SOURCE_REMOVE;
        });
    }

    release() {
        this._injections.clear();
        if (this._timeout)
            GLib.source_remove(this._timeout);
    }
}
