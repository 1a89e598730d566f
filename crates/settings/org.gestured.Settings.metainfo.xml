<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.gestured.Settings</id>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT OR Apache-2.0</project_license>
  <name>Gestures</name>
  <summary>Choose what touchscreen and touchpad gestures do</summary>
  <description>
    <p>Make a gesture and choose what it does: slide the workspaces, press keys, drag with three fingers or open an application. Whatever you have not bound works as it did before.</p>
  </description>
  <launchable type="desktop-id">org.gestured.Settings.desktop</launchable>
  <translation type="gettext">gestured-settings</translation>
  <provides>
    <binary>gestured-settings</binary>
  </provides>
  <requires>
    <display_length compare="ge">360</display_length>
  </requires>
  <supports>
    <control>keyboard</control>
    <control>pointing</control>
    <control>touch</control>
  </supports>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="0.4.0" date="2026-12-31"/>
    <release version="0.3.0" date="2026-12-24"/>
  </releases>
</component>
