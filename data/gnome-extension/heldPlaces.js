// The places where a touch does something as it lands, which no cancel undoes. The daemon holds touches there.
//
// The panel opens its menus, a slider jumps, a key of the screen keyboard starts to repeat, and Mutter ends the composing
// of text.

import GLib from 'gi://GLib';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {Composing, isComposing} from './composing.js';

// What panels and docks have taken from each side of a monitor.
function reservedOn(monitor) {
    const free = Main.layoutManager.getWorkAreaForMonitor(monitor.index);
    const [right, bottom] = [free.x + free.width, free.y + free.height];
    return [
        [monitor.x, monitor.y, monitor.width, free.y - monitor.y],
        [monitor.x, bottom, monitor.width, monitor.y + monitor.height - bottom],
        [monitor.x, monitor.y, free.x - monitor.x, monitor.height],
        [right, monitor.y, monitor.x + monitor.width - right, monitor.height],
    ];
}

// Each is left, top, width and height.
function findPlaces() {
    // The overview, menus and dialogs have a grab, and with it every touch.
    if (Main.modalCount > 0 || isComposing())
        return [[0, 0, global.stage.width, global.stage.height]];
    const {keyboardBox, keyboardMonitor, monitors} = Main.layoutManager;
    const places = monitors.filter(monitor => !monitor.inFullscreen).flatMap(reservedOn);
    if (keyboardBox.visible && keyboardMonitor) {
        const {x, y, width, height} = keyboardMonitor;
        places.push([x, y + height - keyboardBox.height, width, keyboardBox.height]);
    }
    return places.filter(([, , width, height]) => width > 0 && height > 0);
}

export class HeldPlaces {
    constructor(onChange) {
        this.places = [];
        this._onChange = onChange;
        const lookSoon = () => this._lookSoon();
        this._composing = new Composing(lookSoon);
        this._signals = [
            [global.stage, 'notify::is-grabbed'],
            [global.display, 'workareas-changed'],
            [global.display, 'in-fullscreen-changed'],
            [Main.layoutManager, 'monitors-changed'],
            [Main.layoutManager.keyboardBox, 'notify::visible'],
            [Main.layoutManager.keyboardBox, 'notify::allocation'],
        ];
        for (const [source, signal] of this._signals)
            source.connectObject(signal, lookSoon, this);
        lookSoon();
    }

    // The signals come while the Shell is still half way through the change.
    _lookSoon() {
        this._idle ||= GLib.idle_add(GLib.PRIORITY_HIGH_IDLE, () => {
            this._idle = 0;
            const before = this.places;
            this.places = findPlaces().map(place => place.map(Math.round));
            if (String(this.places) !== String(before))
                this._onChange();
            return GLib.SOURCE_REMOVE;
        });
    }

    release() {
        this._composing.release();
        for (const [source] of this._signals)
            source.disconnectObject(this);
        if (this._idle)
            GLib.source_remove(this._idle);
    }
}
