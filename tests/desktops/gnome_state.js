// The Shell's own account of things, for its Eval.
/* global Main */
(() => {
    const seat = global.stage.context.get_backend().get_default_seat();
    if (global.modeChanges === undefined) {
        global.modeChanges = 0;
        seat.connect('notify::touch-mode', () => {
            global.modeChanges += seat.touch_mode ? 0 : 1;
        });
    }
    const window = global.display.focus_window;
    const here = global.display.get_tab_list(0, global.workspace_manager.get_active_workspace());
    const frame = window?.get_frame_rect() ?? {};
    const screen = Main.layoutManager.primaryMonitor;
    const slide = Main.wm._workspaceAnimation._switchData;
    const isHalf = Math.abs(frame.width - screen.width / 2) < 20;
    return Object.entries({
        app: window?.get_wm_class(),
        title: window?.get_title()?.replaceAll(' ', '_'),
        window: [frame.x, frame.y, frame.width, frame.height],
        screen: [screen.x, screen.y, screen.width, screen.height],
        screens: Main.layoutManager.monitors.length,
        workspace: global.workspace_manager.get_active_workspace_index() + 1,
        windows: here.filter(other => !other.minimized).length,
        filled: frame.width === screen.width,
        fullscreen: window?.is_fullscreen(),
        half: isHalf && (frame.x === 0 ? 'left' : 'right'),
        desktop_shown: here.every(other => other.minimized),
        overview: Main.overview.visible,
        applications: Main.overview.visible && Main.overview.dash.showAppsButton.checked,
        keyboard: Boolean(Main.keyboard.visible),
        sliding: Boolean(slide),
        slide: slide?.monitors[0].progress ?? 0,
        locked: Main.sessionMode.isLocked,
        touch_mode: seat.touch_mode,
        mode_changes: global.modeChanges,
    }).map(entry => entry.join('=')).join(' ');
})();
