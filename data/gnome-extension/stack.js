// Follows how the windows lie, for as long as one of Xwayland's is among them. A cancel would click there.

import GLib from 'gi://GLib';

import {isX11, numbers, shownWindows} from './windows.js';

export class Stack {
    constructor(onChange) {
        // From the top down, each place with whether it is Xwayland's.
        this.windows = [];
        this._onChange = onChange;
        this._followed = [];
        global.display.connectObject('restacked', () => this._lookSoon(), this);
        global.workspace_manager.connectObject('active-workspace-changed', () => this._lookSoon(), this);
        for (const signal of ['map', 'destroy', 'minimize', 'unminimize'])
            global.window_manager.connectObject(signal, () => this._lookSoon(), this);
        this._lookSoon();
    }

    _lookSoon() {
        this._idle ||= GLib.idle_add(GLib.PRIORITY_HIGH_IDLE, () => {
            this._idle = 0;
            const [before, shown] = [this.windows, shownWindows()];
            this._follow(shown.some(isX11) ? shown : []);
            this.windows = this._followed.map(window => [numbers(window.get_frame_rect()), isX11(window)]);
            if (String(this.windows) !== String(before))
                this._onChange();
            return GLib.SOURCE_REMOVE;
        });
    }

    _follow(windows) {
        this._followed.forEach(window => window.disconnectObject(this));
        this._followed = windows;
        for (const window of windows)
            window.connectObject('position-changed', () => this._lookSoon(), 'size-changed', () => this._lookSoon(), this);
    }

    release() {
        this._follow([]);
        for (const source of [global.display, global.workspace_manager, global.window_manager])
            source.disconnectObject(this);
        if (this._idle)
            GLib.source_remove(this._idle);
    }
}
