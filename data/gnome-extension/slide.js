// Slides the workspaces or the overview with the Shell's own animation, by standing in for a swipe on a touchpad.
//
// The swipe trackers are private to the Shell, so each is looked over before it is used.

import Clutter from 'gi://Clutter';
import Meta from 'gi://Meta';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {pointOf} from './windows.js';

// For the rest of a whole slide.
const WHOLE_MS = 400;
const SHORTEST_MS = 100;
const IDLE = 0;

function trackerFor(what) {
    if (what === 'overview')
        return Main.overview._swipeTracker;
    const inOverview = Main.overview._overview?.controls?._workspacesDisplay?._swipeTracker;
    return Main.overview.visible ? inOverview : Main.wm._workspaceAnimation?._swipeTracker;
}

export function canSlide(what) {
    const tracker = trackerFor(what);
    return Boolean(tracker?.confirmSwipe && tracker._reset && Array.isArray(tracker._snapPoints));
}

function monitorFor(what, spot) {
    const [x, y] = pointOf(spot);
    const {monitors, primaryIndex} = Main.layoutManager;
    const under = monitors.findIndex(monitor =>
        x >= monitor.x && x < monitor.x + monitor.width && y >= monitor.y && y < monitor.y + monitor.height);
    return under < 0 || what === 'workspaces' && Meta.prefs_get_workspaces_only_on_primary() ? primaryIndex : under;
}

export class Slide {
    take(step) {
        if (step.step === 'begin')
            this._begin(step.what, step.spot);
        else if (step.step === 'update')
            this._update(step.progress);
        else
            this._end(step.completes);
    }

    _begin(what, spot) {
        this.release();
        const tracker = trackerFor(what);
        // A swipe of the Shell's own may be under way.
        if (!canSlide(what) || !tracker.enabled || !(tracker._allowedModes & Main.actionMode) || tracker._snapPoints.length > 0)
            return;
        tracker.emit('begin', monitorFor(what, spot));
        // The tracker's own gesture has seen the touches too. It ends a slide when it gives them up, if it knows of one.
        tracker._state = IDLE;
        const isMirrored = what === 'workspaces' && Clutter.get_default_text_direction() === Clutter.TextDirection.RTL;
        this._slide = {tracker, points: tracker._snapPoints, from: tracker._progress, sense: isMirrored ? -1 : 1};
        this._update(0);
    }

    // A swipe of the Shell's own takes the tracker over, and gives it other points.
    _isOurs() {
        return this._slide?.points.length > 0 && this._slide.tracker._snapPoints === this._slide.points;
    }

    _update(progress) {
        if (!this._isOurs())
            return;
        const slide = this._slide;
        const home = slide.tracker._cancelProgress;
        const ahead = slide.points.filter(point => (point - home) * progress * slide.sense > 0.001);
        slide.goal = ahead.sort((one, other) => Math.abs(one - home) - Math.abs(other - home))[0] ?? home;
        slide.now = slide.from + (slide.goal - slide.from) * Math.abs(progress);
        slide.tracker.emit('update', slide.now);
    }

    _end(completes) {
        if (this._isOurs()) {
            const {tracker, goal, now} = this._slide;
            const end = completes ? goal : tracker._cancelProgress;
            tracker._reset();
            tracker.emit('end', Math.round(Math.max(SHORTEST_MS, WHOLE_MS * Math.min(1, Math.abs(end - now)))), end);
        }
        this._slide = null;
    }

    release() {
        this._end(false);
    }
}
