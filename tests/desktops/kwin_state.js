// KWin's own account of things, printed into its log.
/* global workspace */
const focused = workspace.activeWindow;
const place = focused ? focused.clientGeometry : {};
const screen = workspace.screens.find(output => output.name === 'eDP-1').geometry;
const here = workspace.windowList().filter(window =>
    window.normalWindow && !window.minimized && window.desktops.includes(workspace.currentDesktop));
// KWin 6.7 can leave a window as low as it was made for another's on-screen keyboard.
const isLeftLow = focused && focused.resourceClass === 'wev' && place.height < screen.height - 100;
const isHalf = Math.abs(place.width - screen.width / 2) < 20;
console.warn('STATE', Object.entries({
    app: focused && focused.resourceClass,
    title: focused && focused.caption.split(' ').join('_'),
    window: [place.x, place.y, place.width, place.height],
    screen: [screen.x, screen.y, screen.width, screen.height],
    screens: workspace.screens.length,
    workspace: workspace.currentDesktop.x11DesktopNumber,
    windows: here.length,
    filled: place.width > screen.width - 20 && !isLeftLow,
    fullscreen: focused && focused.fullScreen,
    half: isHalf && (place.x < 20 ? 'left' : 'right'),
    panels: workspace.windowList().filter(window => window.dock).length,
    applications: workspace.windowList().some(window => window.appletPopup && !window.hidden),
}).map(entry => entry.join('=')).join(' '));
