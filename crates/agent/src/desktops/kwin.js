// Runs inside KWin, and tells gestured's agent of the focused window and the on-screen keyboard.
// Plasma 5 calls a window a client.
/* global workspace, callDBus */

const activated = workspace.windowActivated || workspace.clientActivated;
const added = workspace.windowAdded || workspace.clientAdded;
const removed = workspace.windowRemoved || workspace.clientRemoved;
let followed = null;
let keyboard = null;

function numbers(place) {
    return [place.x, place.y, place.width, place.height].map(Math.round);
}

function report() {
    const state = {};
    if (followed) {
        state.app = String(followed.resourceClass);
        // Only the class of the object says which protocol a window speaks.
        state.x11 = String(followed).includes('X11');
        state.window = numbers(followed.clientGeometry || followed.frameGeometry);
    }
    if (keyboard && !keyboard.hidden) {
        state.keyboard = numbers(keyboard.frameGeometry);
    }
    callDBus('org.gestured.Agent1', '/org/gestured/Agent1', 'org.gestured.Internal1', 'Report',
        'Plasma', JSON.stringify(state));
}

function follow(window) {
    try {
        followed.frameGeometryChanged.disconnect(report);
    } catch (_error) {
        // There was no window, or it has closed.
    }
    followed = window;
    if (followed) {
        followed.frameGeometryChanged.connect(report);
    }
    report();
}

function followIfKeyboard(window) {
    if (window.inputMethod) {
        keyboard = window;
        const signals = [window.frameGeometryChanged, window.hiddenChanged, window.windowShown, window.windowHidden];
        signals.filter(Boolean).forEach(signal => signal.connect(report));
        report();
    }
}

function forgetIfKeyboard(window) {
    if (window === keyboard) {
        keyboard = null;
        report();
    }
}

activated.connect(follow);
added.connect(followIfKeyboard);
removed.connect(forgetIfKeyboard);
follow(workspace.activeWindow || workspace.activeClient);
(workspace.windowList ? workspace.windowList() : workspace.clientList()).forEach(followIfKeyboard);
