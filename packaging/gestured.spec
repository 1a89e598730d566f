# For Fedora and openSUSE. `packaging/sources` makes the two archives, so the build needs no network.
# The release profile strips the programs, so there is nothing for a debuginfo package.
%global debug_package %{nil}

Name:           gestured
Version:        0.4.0
Release:        1%{?dist}
Summary:        Multitouch gestures for touchscreens and touchpads
# Ours, and those of the crates that are linked in.
License:        (MIT OR Apache-2.0) AND MIT AND Apache-2.0 AND BSD-3-Clause AND Unicode-3.0 AND Zlib
Source0:        %{name}-%{version}.tar.gz
Source1:        %{name}-%{version}-vendor.tar.gz

BuildRequires:  cargo >= 1.89
BuildRequires:  gcc
BuildRequires:  gettext
BuildRequires:  make
BuildRequires:  pkgconfig(gtk4) >= 4.8
BuildRequires:  pkgconfig(libadwaita-1) >= 1.2
BuildRequires:  pkgconfig(libudev)
BuildRequires:  pkgconfig(xkbcommon)
Requires:       acl
Requires:       kmod
Requires:       udev
Requires(post): systemd
Requires(preun): systemd
Requires(postun): systemd
Recommends:     fontconfig
Suggests:       %{name}-settings

%description
Turns swipes, pinches, taps and drawn shapes into keys, clicks and commands,
keeps them from the application underneath, and offers them over D-Bus.

%package settings
Summary:        Settings application for gestured
Requires:       %{name} = %{version}-%{release}
Requires:       /usr/bin/gio
Requires:       adwaita-icon-theme

%description settings
Make a gesture, see it recognised, and choose what it does, by touch alone.

%prep
%autosetup -a 1

%build
CARGO_NET_OFFLINE=true make build-settings NEED=true

%install
export PREFIX=%{_prefix} DOCDIR=%{_docdir}/%{name} LICENSEDIR=%{_datadir}/licenses/%{name} ZSH_FOLDER=site-functions
for package in gestured gestured-settings; do
    root=$(mktemp -d)
    DESTDIR=$root packaging/files install "${CARGO_TARGET_DIR:-target}/release/$package"
    packaging/rpm-files "$root" >"%{_builddir}/$package.files"
    mkdir -p %{buildroot}
    cp -a "$root"/* %{buildroot}
    rm -r "$root"
done

%check
%{buildroot}%{_bindir}/gestured demo | grep -q 'swipe left'

# The distribution's presets decide whether the service is enabled. Both leave a new one off.
%post
systemd-sysusers gestured.conf || :
[ "$1" != 1 ] || systemctl --no-reload --quiet preset gestured.service || :
if [ -d /run/systemd/system ]; then
    modprobe uinput || :
    udevadm control --reload || :
    # Xorg adds a device anew when it is triggered, and forgets what xinput has set. So keyboards and mice are left alone.
    udevadm trigger --subsystem-match=input --property-match=ID_INPUT_TOUCHSCREEN=1 \
        --property-match=ID_INPUT_TOUCHPAD=1 --property-match=ID_INPUT_TABLET=1 --property-match=ID_INPUT_SWITCH=1 || :
    udevadm trigger --subsystem-match=hidraw --subsystem-match=misc || :
    # rpm may run this in a network namespace, where `trigger --settle` never hears udev and waits for ever.
    udevadm settle --timeout=30 || :
    systemctl daemon-reload || :
    systemctl reload dbus.service || :
fi

%preun
if [ "$1" = 0 ]; then
    systemctl --quiet disable --now gestured.service || :
    setfacl -x g:gestured /dev/uinput /dev/input/event* /dev/hidraw* 2>/dev/null || :
fi

%postun
[ "$1" = 0 ] || systemctl try-restart gestured.service || :

%files -f %{_builddir}/gestured.files

%files settings -f %{_builddir}/gestured-settings.files

%changelog
* Thu Dec 31 2026 The gestured contributors - 0.4.0-1
- The crates come as a second source. CHANGELOG.md says what has changed.

* Thu Dec 24 2026 The gestured contributors - 0.3.0-1
- The first package. CHANGELOG.md says what has changed.
