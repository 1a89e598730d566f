CARGO ?= cargo
PREFIX ?= /usr/local
DESTDIR ?=
# A distribution's own build brings what it needs, and gives NEED=true.
NEED := tools/scripts/need
export CARGO PREFIX DESTDIR
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
PROGRAM := $(TARGET)/release/gestured
DEB := $(TARGET)/gestured.deb
SETTINGS_DEB := $(TARGET)/gestured-settings.deb

.PHONY: check build demo install uninstall deb test lint test-host test-kernel test-system test-soak test-install
.PHONY: lint-scripts test-desktops test-gnome test-kwin test-sway test-xorg test-walls test-released bench fuzz build-packages test-packages
.PHONY: build-settings install-settings deb-settings test-settings test-libraries test-libinput test-sideways settings-packages
.PHONY: test-desktops-all picture rpm pacman translations test-packaging test-dbus-broker test-upgrade
.PHONY: test-system-then-settings test-xorg test-xfce test-hyprland test-hyprland_conf test-newest guest-packages

# Built together, the daemon would get the features that the other commands want of shared dependencies.
build: build-packages
	$(CARGO) build --locked --release -p gestured-daemon
	$(CARGO) build --locked --release -p gestured

build-settings: build settings-packages
	$(CARGO) build --locked --release -p gestured-settings

demo: build-packages
	$(CARGO) run --locked -p gestured -- demo

# Under sudo the build is done as the user, whose toolchain and files they are.
install:
	$(if $(SUDO_USER),sudo -iu $(SUDO_USER) )$(MAKE) -C $(CURDIR) build
	packaging/files install $(PROGRAM)
	$(if $(DESTDIR),,$(NEED) acl && packaging/activate)

# The settings application, and all that `install` installs.
install-settings:
	$(if $(SUDO_USER),sudo -iu $(SUDO_USER) )$(MAKE) -C $(CURDIR) build-settings
	packaging/files install $(PROGRAM)-settings
	@$(MAKE) --no-print-directory install

uninstall:
	$(if $(DESTDIR),,packaging/deactivate)
	packaging/files uninstall gestured-settings
	packaging/files uninstall

deb: build
	packaging/deb $(PROGRAM) $(DEB)

deb-settings: deb build-settings
	packaging/deb $(PROGRAM)-settings $(SETTINGS_DEB)

rpm: build-settings
	@$(NEED) rpm
	CARGO_TARGET_DIR=$(TARGET) packaging/rpm $(TARGET)

pacman: build-settings
	@$(NEED) makepkg fakeroot libarchive-tools zstd
	packaging/pacman $(TARGET)

translations: settings-packages
	tools/scripts/translations.py

# All that needs no guest.
check: lint test-walls test-host

# The guest's image is built while the rest compiles.
test: build-packages test-packages settings-packages guest-packages
	tests/guest/image >/dev/null & $(MAKE) --no-print-directory check deb; status=$$?; wait; exit $$status
	@$(MAKE) --no-print-directory -j2 --output-sync test-kernel test-system-then-settings
	@$(MAKE) --no-print-directory test-install test-libraries

# The kernel's tests take twice as long as the system's, which leaves a core for the application. They keep priority.
test-system-then-settings: test-system
	@MAKEFLAGS= nice $(MAKE) --no-print-directory test-settings

lint: build-packages settings-packages lint-scripts
	tools/scripts/translations.py --check
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings

lint-scripts:
	@$(NEED) shellcheck flake8 mypy
	@command -v npm >/dev/null || $(NEED) npm
	tools/scripts/lint

test-host: build-packages test-packages
	$(CARGO) test --locked

test-settings: build-settings test-packages
	@$(NEED) at-spi2-core xdotool locales $(if $(SCREENSHOTS),imagemagick)
	SETTINGS=$(PROGRAM)-settings "$$(tools/scripts/test-program settings)" --ignored $(ONLY)

test-libraries:
	$(CARGO) package --locked --quiet --allow-dirty -p hid-parser -p mtdev-compat -p libgesture

test-walls:
	tests/walls

test-released: build-packages
	tests/released $(TARGET)

# ONLY=name runs the tests whose names contain it.
WITH_NEWER_LIBINPUT := pens:: pads:: keyd::
GUEST_TESTS = "$$(tools/scripts/test-program kernel)"
test-kernel: build
	$(CARGO) build --locked --examples
	$(CC) -Wall -Werror -shared -fPIC tests/kernel/counting_allocator.c -o $(TARGET)/counting_allocator.so
	tests/guest/run './kernel-* --ignored --test-threads=1 --skip system:: --skip soak:: --skip packages:: $(addprefix --skip ,$(WITH_NEWER_LIBINPUT)) $(ONLY)' $(GUEST_TESTS) $(PROGRAM) $(PROGRAM)-daemon \
		$(TARGET)/counting_allocator.so $(TARGET)/debug/examples/read_device systemd udev-rules

test-system: deb
	tests/guest/run './kernel-* --ignored --test-threads=1 system::' $(GUEST_TESTS) $(DEB)

test-dbus-broker: deb
	rm -f $(TARGET)/dbus-broker_*.deb && cd $(TARGET) && apt-get download -qq dbus-broker
	tests/guest/run './use-dbus-broker && ./kernel-* --ignored --test-threads=1 system::' $(GUEST_TESTS) $(DEB) \
		tests/guest/use-dbus-broker $(TARGET)/dbus-broker_*.deb

test-packaging: deb-settings rpm pacman
	@$(NEED) lintian rpmlint appstream desktop-file-utils
	tests/lint-packages $(TARGET)
	tests/guest/run './kernel-* --ignored --test-threads=1 packages::installed' $(GUEST_TESTS) $(DEB) \
		$(TARGET)/gestured.rpm $(TARGET)/gestured.pkg.tar.zst

test-upgrade: deb
	tests/build-released 0.2 $(TARGET)
	tests/guest/run './kernel-* --ignored packages::an_upgrade' $(GUEST_TESTS) $(DEB) $(TARGET)/gestured-0.2.deb

# Each of the named targets, two at a time, with all that they share built beforehand.
define in_desktop_guests
	tests/guest/image $(GUEST) >/dev/null
	tools/scripts/test-program desktops >/dev/null
	@$(MAKE) --no-print-directory -k -j2 --output-sync $(1)
endef

# The steps that show each part of a desktop's back end at work, in the time that CI has.
MAIN_STEPS := the first run,bound gestures,focus and the layout,held keys,workspaces slide,at the lift,each action,its own swipe,Xfce,locking
test-desktops: STEPS = $(MAIN_STEPS)
test-desktops test-desktops-all: deb-settings guest-packages
	$(call in_desktop_guests,test-kwin test-gnome test-libinput test-sway test-xorg STEPS="$(STEPS)")

test-newest: GUEST = newest
test-newest: deb-settings guest-packages
	$(call in_desktop_guests,GUEST=newest test-kwin test-gnome test-xfce test-hyprland test-hyprland_conf test-sway \
		test-libinput ONLY=harm::libinput_)

test-sideways: export GUEST_KERNEL_OPTIONS = video=Virtual-1:panel_orientation=right_side_up
test-sideways: deb-settings guest-packages
	$(call in_desktop_guests,test-gnome test-kwin test-sway STEPS=pixels)

# STEPS=words runs the steps whose names contain one of them. Screenshots land in target/screenshots.
GUEST = desktops
test-gnome test-kwin test-sway test-xorg test-xfce test-hyprland test-hyprland_conf: test-%: deb-settings
	mkdir -p $(TARGET)/screenshots
	program=$$(tools/scripts/test-program desktops) && cd $(TARGET)/screenshots && GUEST=$(GUEST) GUEST_SECONDS=3600 \
		$(CURDIR)/tests/guest/run 'STEPS="$(STEPS)" ./desktops-* --ignored --nocapture --exact on_$*' $$program $(DEB) $(SETTINGS_DEB)

# The README's moving picture, from a real GNOME.
picture: deb-settings guest-packages
	@$(NEED) imagemagick
	rm -f $(TARGET)/screenshots/frame-*.png
	@$(MAKE) --no-print-directory test-gnome STEPS=film
	tools/scripts/film $(TARGET)/screenshots docs/following.gif

test-libinput: build
	GUEST=$(GUEST) tests/guest/run './kernel-* --ignored --test-threads=1 $(or $(ONLY),$(WITH_NEWER_LIBINPUT))' $(GUEST_TESTS) $(PROGRAM) $(PROGRAM)-daemon udev-rules

test-soak: build
	GUEST_SECONDS=2400 tests/guest/run './kernel-* --ignored --nocapture soak::' $(GUEST_TESTS) $(PROGRAM) $(PROGRAM)-daemon

test-install: build
	tests/install $(PROGRAM)

bench: build-settings
	@$(NEED) libmtdev-dev libgrail-dev libframe-dev lisgd time dbus-daemon xvfb xauth xdotool
	tools/bench/run $(TARGET)

fuzz: build-packages
	tools/fuzz/run

build-packages:
	@tools/scripts/check-rust
	@$(NEED) gcc libc6-dev pkg-config libudev-dev libxkbcommon-dev

settings-packages: build-packages
	@$(NEED) libgtk-4-dev libadwaita-1-dev adwaita-icon-theme librsvg2-common libglib2.0-bin gettext

test-packages:
	@$(NEED) git dbus-daemon libglib2.0-bin xvfb openbox xterm x11-utils x11-xkb-utils xkb-data python3-gi python3-gi-cairo gir1.2-gtk-3.0

guest-packages:
	@$(NEED) qemu-system-x86 mmdebstrap e2fsprogs
