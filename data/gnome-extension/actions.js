// The desktop actions. The agent locks the screen and shows the overview by itself.

import Meta from 'gi://Meta';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {BOTH_WAYS, isMaximised} from './windows.js';

function windowsHere() {
    return global.display.get_tab_list(Meta.TabList.NORMAL, global.workspace_manager.get_active_workspace());
}

function neighbour(step) {
    const manager = global.workspace_manager;
    const index = manager.get_active_workspace_index() + step;
    return index >= 0 && index < manager.n_workspaces ? manager.get_workspace_by_index(index) : manager.get_active_workspace();
}

export class Actions {
    constructor() {
        this._hidden = new WeakSet();
        this._placesBeforeTiling = new WeakMap();
    }

    perform(name, window = global.display.focus_window) {
        if (Main.sessionMode.isLocked && name !== 'keyboard')
            return;
        const onWindow = act => () => window?.get_window_type() === Meta.WindowType.DESKTOP || !window || act();
        const actions = {
            'next-workspace': () => Main.wm.actionMoveWorkspace(neighbour(1)),
            'previous-workspace': () => Main.wm.actionMoveWorkspace(neighbour(-1)),
            'move-to-next-workspace': onWindow(() => Main.wm.actionMoveWindow(window, neighbour(1))),
            'move-to-previous-workspace': onWindow(() => Main.wm.actionMoveWindow(window, neighbour(-1))),
            'applications': () => this._toggleApplications(),
            'show-desktop': () => this._toggleDesktop(),
            'next-window': () => this._stepThroughWindows(window, 1),
            'previous-window': () => this._stepThroughWindows(window, -1),
            'close-window': onWindow(() => window.delete(global.display.get_current_time_roundtrip())),
            'maximise': onWindow(() => isMaximised(window) ? window.unmaximize(...BOTH_WAYS) : window.maximize(...BOTH_WAYS)),
            'minimise': onWindow(() => window.minimize()),
            'fullscreen': onWindow(() => window.is_fullscreen() ? window.unmake_fullscreen() : window.make_fullscreen()),
            'tile-left': onWindow(() => this._toggleTile(window, 0)),
            'tile-right': onWindow(() => this._toggleTile(window, 1)),
            'keyboard': () => this._toggleKeyboard(),
        };
        actions[name]();
    }

    _toggleApplications() {
        const button = Main.overview.dash.showAppsButton;
        if (!Main.overview.visible)
            Main.overview.showApps();
        else if (button.checked)
            Main.overview.hide();
        else
            button.checked = true;
    }

    _toggleDesktop() {
        const shown = windowsHere().filter(window => !window.minimized);
        for (const window of shown) {
            this._hidden.add(window);
            window.minimize();
        }
        if (shown.length === 0)
            windowsHere().filter(window => this._hidden.delete(window)).reverse().forEach(window => Main.activateWindow(window));
    }

    // In the order of their opening. In that of their use, two windows would only take turns.
    _stepThroughWindows(focused, step) {
        const windows = windowsHere().sort((one, other) => one.get_stable_sequence() - other.get_stable_sequence());
        if (windows.length > 0)
            Main.activateWindow(windows.at((windows.indexOf(focused) + step) % windows.length));
    }

    // Mutter lets no extension use its own tiling.
    _toggleTile(window, half) {
        const area = window.get_work_area_current_monitor();
        const width = Math.floor(area.width / 2);
        const frame = window.get_frame_rect();
        const tile = {x: area.x + half * width, y: area.y, width, height: area.height};
        const isTiled = frame.y === area.y && frame.width <= width && this._placesBeforeTiling.has(window);
        const before = isTiled ? this._placesBeforeTiling.get(window) : frame;
        const place = isTiled && frame.x === tile.x ? before : tile;
        if (place === tile)
            this._placesBeforeTiling.set(window, before);
        else
            this._placesBeforeTiling.delete(window);
        window.unmaximize(...BOTH_WAYS);
        window.move_resize_frame(true, place.x, place.y, place.width, place.height);
    }

    _toggleKeyboard() {
        if (Main.keyboard.visible)
            Main.keyboard.close();
        else if (Main.keyboard.keyboardActor)
            Main.keyboard.open(Main.layoutManager.focusIndex);
        else
            throw new Error('outside touch mode, the screen keyboard must be on in the accessibility settings');
    }
}
