// Finds, describes and moves windows.

import Clutter from 'gi://Clutter';
import Meta from 'gi://Meta';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

// Where a window has `is_maximized`, maximising takes no argument.
export const BOTH_WAYS = Meta.Window.prototype.is_maximized ? [] : [Meta.MaximizeFlags.BOTH];

const OF_APPLICATIONS = [Meta.WindowType.NORMAL, Meta.WindowType.DIALOG, Meta.WindowType.MODAL_DIALOG, Meta.WindowType.UTILITY];

export function isMaximised(window) {
    return window.maximized_horizontally && window.maximized_vertically;
}

export function isX11(window) {
    return window.get_client_type() === Meta.WindowClientType.X11;
}

export function numbers({x, y, width, height}) {
    return [x, y, width, height];
}

// From the top down.
export function shownWindows() {
    const here = global.workspace_manager.get_active_workspace();
    const all = global.get_window_actors().map(actor => actor.meta_window).filter(Boolean);
    return all.filter(window => window.located_on_workspace(here) && window.showing_on_its_workspace()).reverse();
}

export function pointOf(spot) {
    return spot.at ?? global.get_pointer().slice(0, 2);
}

export function windowWithId(id) {
    return global.get_window_actors().map(actor => actor.meta_window).find(window => String(window?.get_id()) === id) ?? null;
}

function windowAt([x, y]) {
    // The overview and the Shell's dialogs cover the windows.
    if (Main.modalCount > 0)
        return null;
    return shownWindows().find(window => {
        const frame = window.get_frame_rect();
        return x >= frame.x && x < frame.x + frame.width && y >= frame.y && y < frame.y + frame.height;
    });
}

function findWindow(which) {
    if (which === 'focused')
        return global.display.focus_window;
    return which.under ? windowAt(pointOf(which.under)) : windowWithId(which.id);
}

export function describeWindow(which) {
    const window = findWindow(which);
    if (!window || !OF_APPLICATIONS.includes(window.get_window_type()))
        return null;
    const state = isMaximised(window) ? 'maximised' : 'normal';
    return {
        id: String(window.get_id()),
        app: window.get_wm_class() ?? '',
        title: window.get_title() ?? '',
        state: window.is_fullscreen() ? 'fullscreen' : state,
        is_tiled: window.maximized_vertically !== window.maximized_horizontally,
        place: numbers(window.get_frame_rect()),
    };
}

export function placeWindow({window: id, place, resizes}) {
    const window = windowWithId(id);
    if (resizes)
        window?.move_resize_frame(true, ...place);
    else
        window?.move_frame(true, place[0], place[1]);
}

// In the agent's bits: Ctrl, Alt, Shift and Super.
export function heldModifiers() {
    const {CONTROL_MASK, MOD1_MASK, SHIFT_MASK, MOD4_MASK, SUPER_MASK} = Clutter.ModifierType;
    const [, , held] = global.get_pointer();
    const masks = [CONTROL_MASK, MOD1_MASK, SHIFT_MASK, MOD4_MASK | SUPER_MASK];
    return masks.reduce((bits, mask, index) => held & mask ? bits | 1 << index : bits, 0);
}
