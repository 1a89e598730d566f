// Runs inside KWin, and tells gestured's agent of the focused window. Plasma 5 calls a window a client.
/* global workspace, callDBus */

const activated = workspace.windowActivated || workspace.clientActivated;
let followed = null;

function report() {
    const state = {};
    if (followed) {
        const place = followed.clientGeometry || followed.frameGeometry;
        state.app = String(followed.resourceClass);
        // Only the class of the object says which protocol a window speaks.
        state.x11 = String(followed).includes('X11');
        state.window = [place.x, place.y, place.width, place.height].map(Math.round);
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

activated.connect(follow);
follow(workspace.activeWindow || workspace.activeClient);
