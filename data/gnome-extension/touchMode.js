// Keeps the screen from turning while the daemon adds its tablet-mode switches.
//
// Mutter takes a new switch for off until it hears otherwise, and leaves touch mode for that moment.

import Clutter from 'gi://Clutter';
import GLib from 'gi://GLib';

const LONGEST_SECONDS = 30;

export class TouchMode {
    steady() {
        this.release();
        const backend = global.stage.context?.get_backend() ?? Clutter.get_default_backend();
        this._seat = backend.get_default_seat();
        this._seat.freeze_notify();
        // The pointers come only when the switches are there.
        this._seat.connectObject('device-added', (_seat, device) => {
            if (device.get_device_name() === 'gestured mouse')
                this.release();
        }, this);
        this._timeout = GLib.timeout_add_seconds(GLib.PRIORITY_DEFAULT, LONGEST_SECONDS, () => {
            this.release();
            return GLib.SOURCE_REMOVE;
        });
    }

    release() {
        if (!this._seat)
            return;
        GLib.source_remove(this._timeout);
        this._seat.disconnectObject(this);
        this._seat.thaw_notify();
        this._seat = null;
    }
}
