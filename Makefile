CARGO ?= cargo
PREFIX ?= /usr/local
DESTDIR ?=
# A distribution's own build brings what it needs, and gives NEED=true.
NEED := tools/scripts/need
LOCKED := --locked
export CARGO PREFIX DESTDIR
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
PROGRAM := $(TARGET)/release/gestured
DEB := $(TARGET)/gestured.deb
SETTINGS_DEB := $(TARGET)/gestured-settings.deb

PASSED := $(TARGET)/passed
# The same arguments everywhere, so that one unoptimised build serves all the tests and the guests.
EVERYTHING := --locked --workspace --all-targets
PICTURE := --locked --manifest-path examples/picture/Cargo.toml --target-dir $(TARGET)/picture

.PHONY: build build-settings demo install install-settings uninstall deb deb-settings rpm pacman
.PHONY: test test-guests bench fuzz translations

define need_for_building
	@tools/scripts/check-rust
	@$(NEED) gcc libc6-dev pkg-config libudev-dev libxkbcommon-dev $(1)
endef
FOR_SETTINGS := libgtk-4-dev libadwaita-1-dev adwaita-icon-theme librsvg2-common libglib2.0-bin gettext
FOR_TESTS := git dbus-daemon xvfb openbox xterm x11-utils x11-xkb-utils xkb-data python3-gi python3-gi-cairo \
	gir1.2-gtk-3.0 at-spi2-core xdotool locales fontconfig fonts-dejavu-core shellcheck flake8 mypy $(if $(SCREENSHOTS),imagemagick) \
	$(if $(shell command -v npm),,npm)

# Built together, the daemon would get the features that the other commands want of shared dependencies.
build:
	$(call need_for_building)
	$(CARGO) build $(LOCKED) --release -p gestured-daemon
	$(CARGO) build $(LOCKED) --release -p gestured

build-settings: build
	$(call need_for_building,$(FOR_SETTINGS))
	$(CARGO) build $(LOCKED) --release -p gestured-settings

demo:
	$(call need_for_building)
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

# ARCH=arm64 builds for a Raspberry Pi on another machine.
ifeq ($(ARCH),arm64)
deb:
	$(call need_for_building)
	packaging/deb-arm64 $(TARGET)
else
deb: build
	ARCH= packaging/deb $(PROGRAM) $(DEB)
endif

deb-settings: deb build-settings
	packaging/deb $(PROGRAM)-settings $(SETTINGS_DEB)

rpm: build-settings
	@$(NEED) rpm
	CARGO_TARGET_DIR=$(TARGET) packaging/rpm $(TARGET)

pacman: build-settings
	@$(NEED) makepkg pacman-package-manager fakeroot libarchive-tools zstd
	packaging/pacman $(TARGET)

translations:
	@$(NEED) gettext
	tools/scripts/translations.py

# All that needs no guest.
test:
	$(call need_for_building,$(FOR_SETTINGS) $(FOR_TESTS))
	$(CARGO) fmt --all --check
	$(CARGO) fmt --manifest-path examples/picture/Cargo.toml --check
	$(CARGO) clippy $(EVERYTHING) -- -D warnings
	tools/scripts/translations.py --check
	tests/walls
	$(CARGO) build $(EVERYTHING)
	@$(MAKE) --no-print-directory -j2 --output-sync run-tests run-settings-tests $(addprefix $(PASSED)/,scripts libraries)
	@$(MAKE) --no-print-directory $(PASSED)/install

# What only a real kernel, libinput or compositor can tell. ONLY=pattern picks tests by name, as tests/guest/all says.
test-guests: $(if $(filter packages%,$(ONLY)),packages-for-guests)
	$(call need_for_building,$(FOR_SETTINGS))
	$(CARGO) build $(EVERYTHING)
	$(CARGO) clippy $(PICTURE) -- -D warnings
	$(CARGO) build $(PICTURE)
	tests/guest/stage $(TARGET)
	$(if $(filter packages%,$(ONLY)),cp $(DEB) $(addprefix $(TARGET)/gestured,.rpm .pkg.tar.zst -0.3.deb) $(TARGET)/guest/job)
	tests/guest/all $(TARGET) '$(value ONLY)'

bench: build-settings
	@$(NEED) libmtdev-dev libgrail-dev libframe-dev lisgd time dbus-daemon xvfb xauth xdotool
	tools/bench/run $(TARGET)

fuzz:
	$(call need_for_building)
	tools/fuzz/run

# The rest are parts of the two test commands.
.PHONY: run-tests run-settings-tests packages-for-guests

run-tests:
	MAKEFLAGS= $(CARGO) test --quiet --locked --workspace

run-settings-tests:
	SETTINGS=$(TARGET)/debug/gestured-settings "$$(tools/scripts/test-program settings)" --quiet --ignored --test-threads=5

packages-for-guests: deb-settings rpm pacman
	@$(NEED) lintian rpmlint appstream desktop-file-utils
	tests/lint-packages $(TARGET)
	tests/build-released 0.3 $(TARGET)

# These three are slow, and run again only when something that they judge has changed.
files_in = $(shell find $(1) -type f -not -path '*/node_modules/*' -not -path '*/target/*' -not -path '*/corpus/*')

$(PASSED)/scripts: $(filter-out %.rs,$(call files_in,.ci crates/agent data/gnome-extension examples packaging tests tools))
	tools/scripts/lint
	@mkdir -p $(@D) && touch $@

# Its `cargo install` takes the built program away, so it runs alone, and the program is put back.
$(PASSED)/install: Cargo.lock tests/install $(wildcard */Cargo.toml crates/*/Cargo.toml) $(call files_in,packaging systemd)
	tests/install $(TARGET)/debug/gestured
	$(CARGO) build --quiet $(EVERYTHING)
	@mkdir -p $(@D) && touch $@

$(PASSED)/libraries: $(filter-out %.rs,$(call files_in,hid-parser mtdev-compat libgesture))
	$(CARGO) package --locked --quiet --allow-dirty -p hid-parser -p mtdev-compat -p libgesture
	@mkdir -p $(@D) && touch $@
