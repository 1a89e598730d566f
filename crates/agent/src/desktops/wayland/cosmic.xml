<?xml version="1.0" encoding="UTF-8"?>
<!-- The members of COSMIC's two protocols for windows, in the order of their opcodes.
     Three members name COSMIC's older kind of workspace. We never bind that, so the newer kind stands in for it. -->
<protocol name="cosmic_toplevels">
  <interface name="zcosmic_toplevel_info_v1" version="3">
    <request name="stop"/>
    <request name="get_cosmic_toplevel" since="2">
      <arg name="id" type="new_id" interface="zcosmic_toplevel_handle_v1"/>
      <arg name="listed" type="object" interface="ext_foreign_toplevel_handle_v1"/>
    </request>
    <event name="toplevel"><arg name="id" type="new_id" interface="zcosmic_toplevel_handle_v1"/></event>
    <event name="finished"/>
    <event name="done" since="2"/>
  </interface>
  <interface name="zcosmic_toplevel_handle_v1" version="3">
    <request name="destroy" type="destructor"/>
    <event name="closed"/>
    <event name="done"/>
    <event name="title"><arg name="title" type="string"/></event>
    <event name="app_id"><arg name="app_id" type="string"/></event>
    <event name="output_enter"><arg name="output" type="object" interface="wl_output"/></event>
    <event name="output_leave"><arg name="output" type="object" interface="wl_output"/></event>
    <event name="workspace_enter"><arg name="workspace" type="object" interface="ext_workspace_handle_v1"/></event>
    <event name="workspace_leave"><arg name="workspace" type="object" interface="ext_workspace_handle_v1"/></event>
    <event name="state"><arg name="flags" type="array"/></event>
    <event name="geometry" since="2">
      <arg name="output" type="object" interface="wl_output"/>
      <arg name="x" type="int"/><arg name="y" type="int"/><arg name="width" type="int"/><arg name="height" type="int"/>
    </event>
    <event name="ext_workspace_enter" since="3"><arg name="workspace" type="object" interface="ext_workspace_handle_v1"/></event>
    <event name="ext_workspace_leave" since="3"><arg name="workspace" type="object" interface="ext_workspace_handle_v1"/></event>
  </interface>
  <interface name="zcosmic_toplevel_manager_v1" version="4">
    <request name="destroy" type="destructor"/>
    <request name="close">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="activate">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
    <request name="set_maximized">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="unset_maximized">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="set_minimized">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="unset_minimized">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="set_fullscreen">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
      <arg name="output" type="object" interface="wl_output" allow-null="true"/>
    </request>
    <request name="unset_fullscreen">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="set_rectangle">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="x" type="int"/><arg name="y" type="int"/><arg name="width" type="int"/><arg name="height" type="int"/>
    </request>
    <request name="move_to_workspace" since="2">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
      <arg name="workspace" type="object" interface="ext_workspace_handle_v1"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <request name="set_sticky" since="3">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="unset_sticky" since="3">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
    </request>
    <request name="move_to_ext_workspace" since="4">
      <arg name="window" type="object" interface="zcosmic_toplevel_handle_v1"/>
      <arg name="workspace" type="object" interface="ext_workspace_handle_v1"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <event name="capabilities"><arg name="capabilities" type="array"/></event>
  </interface>
</protocol>
