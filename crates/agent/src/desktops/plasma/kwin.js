// Runs inside KWin. It tells gestured's agent of the windows and the on-screen keyboard, and carries out its orders.
// Plasma 5 calls a window a client, and numbers its desktops.
/* global workspace, callDBus, registerShortcut, KWin */

const isPlasma6 = Boolean(workspace.windowList);
// A decoration also takes touches this far outside its frame.
const RESIZING_RIM = 8;
let keyboard = null;
let lastReport = '';

function callAgent(method, ...values) {
    callDBus('org.gestured.Agent1', '/org/gestured/Agent1', 'org.gestured.Internal1', method, ...values);
}

function allWindows() {
    return Array.from(isPlasma6 ? workspace.windowList() : workspace.clientList());
}

function focusedWindow() {
    return isPlasma6 ? workspace.activeWindow : workspace.activeClient;
}

function focus(window) {
    workspace[isPlasma6 ? 'activeWindow' : 'activeClient'] = window;
}

function numbers(place) {
    return [place.x, place.y, place.width, place.height].map(Math.round);
}

// Only the class of the object says which protocol a window speaks.
function isX11(window) {
    return /X11|Xwayland/.test(String(window));
}

// From Plasma 6.7 on, each screen can show a desktop of its own.
function desktopOn(screen) {
    return screen && workspace.currentDesktopForScreen ? workspace.currentDesktopForScreen(screen) : workspace.currentDesktop;
}

function isHere(window) {
    const isOnDesktop = isPlasma6 ? window.desktops.includes(desktopOn(window.output)) : window.desktop === workspace.currentDesktop;
    const isOnActivity = !window.activities.length || window.activities.includes(workspace.currentActivity);
    return !window.deleted && (window.onAllDesktops || isOnDesktop) && isOnActivity;
}

// From the top down.
function shownWindows() {
    const shown = allWindows().filter(window => isHere(window) && !window.minimized && !window.hidden);
    return shown.sort((one, other) => other.stackingOrder - one.stackingOrder);
}

// A window's parts from the top down, each with whether a cancel fails there. KWin's decorations overlook one, and
// so does the long press of Plasma's desktop.
function layers(window) {
    const [x, y, width, height] = numbers(window.frameGeometry);
    const inside = numbers(window.clientGeometry || window.frameGeometry);
    if (String(inside) === String([x, y, width, height]))
        return [[inside, isX11(window) || window.desktopWindow]];
    const rim = isMaximised(window) ? 0 : RESIZING_RIM;
    return [[inside, isX11(window)], [[x - rim, y - rim, width + 2 * rim, height + 2 * rim], true]];
}

function report() {
    const [focused, shown] = [focusedWindow(), shownWindows()];
    const json = JSON.stringify({
        app: focused ? String(focused.resourceClass) : '',
        window: focused ? numbers(focused.clientGeometry || focused.frameGeometry) : null,
        keyboard: keyboard && !keyboard.hidden ? numbers(keyboard.frameGeometry) : null,
        stack: [].concat(...shown.map(layers)),
        is_moving: shown.some(window => window.move || window.resize),
        swipes_to_overview: isPlasma6,
        has_columns: workspace.desktopGridWidth > 1,
    });
    if (json !== lastReport)
        callAgent('Report', 'Plasma', json);
    lastReport = json;
}

function reportOn(...signals) {
    signals.filter(Boolean).forEach(signal => signal.connect(report));
}

function follow(window) {
    if (window.inputMethod || String(window).includes('InputPanel'))
        keyboard = window;
    reportOn(window.frameGeometryChanged, window.hiddenChanged, window.windowShown, window.windowHidden,
        window.minimizedChanged, window.stackingOrderChanged, window.desktopsChanged, window.windowClassChanged,
        window.moveResizedChanged, window.clientGeometryChanged);
}

function isApplications(window) {
    return Boolean(window) && !window.specialWindow && !window.popupWindow && window !== keyboard;
}

function isMaximised(window) {
    if (window.maximizeMode !== undefined)
        return window.maximizeMode === 3;
    const room = numbers(workspace.clientArea(KWin.MaximizeArea, window));
    return String(numbers(window.frameGeometry)) === String(room);
}

function windowAt([x, y]) {
    return shownWindows().find(({frameGeometry: frame}) =>
        x >= frame.x && x < frame.x + frame.width && y >= frame.y && y < frame.y + frame.height);
}

function windowWithId(id) {
    return allWindows().find(window => String(window.internalId) === id);
}

function findWindow(which) {
    if (which === 'focused')
        return focusedWindow();
    if (which.under)
        return windowAt(which.under.at || [workspace.cursorPos.x, workspace.cursorPos.y]);
    return windowWithId(which.id);
}

function describe(window) {
    if (!isApplications(window))
        return null;
    const state = isMaximised(window) ? 'maximised' : 'normal';
    return {
        id: String(window.internalId),
        app: String(window.resourceClass),
        title: String(window.caption),
        state: window.fullScreen ? 'fullscreen' : state,
        is_tiled: Boolean(window.tile),
        place: numbers(window.frameGeometry),
    };
}

// In the order of their opening.
function stepThroughWindows(step) {
    const windows = allWindows().filter(window => isApplications(window) && window.wantsInput && !window.skipSwitcher && isHere(window));
    const present = windows.indexOf(focusedWindow());
    if (windows.length > 0)
        focus(windows[present < 0 ? 0 : (present + step + windows.length) % windows.length]);
}

// KWin's own actions are for the focused window.
const SLOTS = {
    'move-to-next-workspace': 'slotWindowToNextDesktop',
    'move-to-previous-workspace': 'slotWindowToPreviousDesktop',
    'maximise': 'slotWindowMaximize',
    'fullscreen': 'slotWindowFullScreen',
    'tile-left': 'slotWindowQuickTileLeft',
    'tile-right': 'slotWindowQuickTileRight',
};

function performOn(window, action) {
    if (action === 'close-window') {
        window.closeWindow();
    } else if (action === 'minimise') {
        window.minimized = true;
    } else {
        focus(window);
        if (focusedWindow() !== window)
            throw new Error('the window does not take the focus');
        workspace[SLOTS[action]]();
    }
}

function loosen(window) {
    if (window.tile)
        window.tile = null;
    window.setMaximize(false, false);
}

function place(window, [x, y, width, height], resizes) {
    const frame = window.frameGeometry;
    window.frameGeometry = resizes ? {x, y, width, height} : {x, y, width: frame.width, height: frame.height};
}

function obey({kind, value}) {
    if (kind === 'window')
        return describe(findWindow(value));
    const window = windowWithId(value.window || value);
    if (kind === 'perform')
        stepThroughWindows(value === 'next-window' ? 1 : -1);
    else if (window && kind === 'perform-on')
        performOn(window, value.action);
    else if (window && kind === 'loosen')
        loosen(window);
    else if (window && kind === 'place')
        place(window, value.place, value.resizes);
    return null;
}

function answer(order) {
    let outcome;
    try {
        outcome = {Ok: obey(order)};
    } catch (error) {
        outcome = {Err: String(error)};
    }
    callAgent('Report', 'Plasma', JSON.stringify({answer: [order.number, outcome]}));
}

registerShortcut('gestured-orders', 'gestured (needs no key)', '', () => callAgent('TakeOrders', json => JSON.parse(json).forEach(answer)));
(workspace.windowAdded || workspace.clientAdded).connect(window => {
    follow(window);
    report();
});
(workspace.windowRemoved || workspace.clientRemoved).connect(window => {
    if (window === keyboard)
        keyboard = null;
    report();
});
reportOn(workspace.windowActivated || workspace.clientActivated, workspace.currentDesktopChanged,
    workspace.currentActivityChanged, workspace.desktopLayoutChanged);
allWindows().forEach(follow);
report();
