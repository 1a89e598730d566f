// Clicks, scrolling and their modifiers. They need no allowance for the mouse's settings.

import Clutter from 'gi://Clutter';
import GLib from 'gi://GLib';

// The kernel's codes of buttons, and Clutter's numbers for them.
const BUTTONS = new Map([[0x110, 1], [0x111, 3], [0x112, 2], [0x113, 8], [0x114, 9]]);

export class Pointer {
    constructor() {
        this._held = new Set();
        // Any device of the pointer's type would end touch mode. One of the keyboard's type can point just as well.
        const backend = global.stage.context?.get_backend() ?? Clutter.get_default_backend();
        this._device = backend.get_default_seat().create_virtual_device(Clutter.InputDeviceType.KEYBOARD_DEVICE);
    }

    destroy() {
        this.obey('release-keys');
        this._device.run_dispose();
    }

    obey(kind, value) {
        const now = GLib.get_monotonic_time();
        if (kind === 'key') {
            this._press(now, ...value);
        } else if (kind === 'move-to') {
            const inside = (fraction, size) => Math.min(Math.max(fraction * size, 0), size - 1);
            this._device.notify_absolute_motion(now, inside(value[0], global.stage.width), inside(value[1], global.stage.height));
        } else if (kind === 'move-by') {
            this._device.notify_relative_motion(now, ...value);
        } else if (kind === 'scroll') {
            // Mutter counts ten for a notch of a wheel.
            this._device.notify_scroll_continuous(now, value[0] * 10, value[1] * 10,
                Clutter.ScrollSource.WHEEL, Clutter.ScrollFinishFlags.NONE);
        } else if (kind === 'release-keys') {
            [...this._held].reverse().forEach(code => this._press(now, code, false));
        }
    }

    _press(now, code, down) {
        if (this._held.has(code) === down)
            return;
        if (down)
            this._held.add(code);
        else
            this._held.delete(code);
        if (BUTTONS.has(code))
            this._device.notify_button(now, BUTTONS.get(code), down ? Clutter.ButtonState.PRESSED : Clutter.ButtonState.RELEASED);
        else
            this._device.notify_key(now, code, down ? Clutter.KeyState.PRESSED : Clutter.KeyState.RELEASED);
    }
}
