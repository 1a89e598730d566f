// Shows a binding's name, and whether lifting the fingers now would fire it.

import Pango from 'gi://Pango';
import St from 'gi://St';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {pointOf} from './windows.js';

const SHAPE = 'padding: 12px 18px; border-radius: 22px; font-weight: bold; max-width: 30em;';
const WOULD_FIRE = 'color: white; background-color: #1c71d8;';
const WOULD_NOT = 'color: #a6a6a6; background-color: #383838;';
const DISTANCE = 60;

export class Preview {
    show(preview) {
        if (!preview || Main.sessionMode.isLocked) {
            this.release();
            return;
        }
        if (!this._label) {
            this._label = new St.Label({name: 'gestured-preview', reactive: false});
            this._label.clutter_text.set({ellipsize: Pango.EllipsizeMode.END, single_line_mode: true});
            Main.uiGroup.add_child(this._label);
            // Otherwise a fullscreen window would be shown without it.
            global.compositor?.disable_unredirect?.();
        }
        this._label.set({text: preview.name, style: SHAPE + (preview.would_fire ? WOULD_FIRE : WOULD_NOT)});
        const [x, y] = pointOf(preview.spot);
        const monitor = Main.layoutManager.findMonitorForPoint?.(x, y) ?? Main.layoutManager.currentMonitor;
        this._label.set_position(Math.round(monitor.x + (monitor.width - this._label.width) / 2), monitor.y + DISTANCE);
    }

    release() {
        if (this._label)
            global.compositor?.enable_unredirect?.();
        this._label?.destroy();
        this._label = null;
    }
}
