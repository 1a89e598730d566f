//! The small parts that pages are made of. None of them reads its text as markup, and each has an accessible name.

use adw::prelude::*;
use config::Plain;
use gtk::accessible::Property;
use gtk::{Align, glib, pango};

/// Longer names and commands are cut short, since laying them out would stall the window.
const LONGEST_TEXT: usize = 400;

pub fn shown(text: &str) -> String {
    let kept: String = text.chars().take(LONGEST_TEXT).collect();
    let lines: Vec<_> = kept.lines().map(|line| Plain(line).to_string()).collect();
    lines.join("\n") + if kept.len() < text.len() { "…" } else { "" }
}

pub fn name(widget: &impl IsA<gtk::Accessible>, name: &str) {
    widget.update_property(&[Property::Label(&shown(name))]);
}

pub fn label(text: &str, classes: &[&str]) -> gtk::Label {
    let label =
        gtk::Label::builder().xalign(0.0).wrap(true).wrap_mode(pango::WrapMode::WordChar).css_classes(classes).build();
    set_text(&label, text);
    label
}

pub fn centred(text: &str, classes: &[&str]) -> gtk::Label {
    let label = label(text, classes);
    label.set_xalign(0.5);
    label.set_justify(gtk::Justification::Center);
    label
}

/// A label without text takes no room.
pub fn set_text(label: &gtk::Label, text: &str) {
    label.set_text(&shown(text));
    label.set_visible(!text.is_empty());
}

pub fn column(spacing: i32, children: &[&gtk::Widget]) -> gtk::Box {
    let column = gtk::Box::new(gtk::Orientation::Vertical, spacing);
    children.iter().for_each(|&child| column.append(child));
    column
}

pub fn set_margins(widget: &impl IsA<gtk::Widget>, across: i32, down: i32) {
    widget.set_margin_start(across);
    widget.set_margin_end(across);
    widget.set_margin_top(down);
    widget.set_margin_bottom(down);
}

/// Scrolls, and keeps its content to a width that is easy to read.
pub fn scrolling(content: &impl IsA<gtk::Widget>) -> gtk::ScrolledWindow {
    set_margins(content, 12, 12);
    let viewport =
        gtk::Viewport::builder().scroll_to_focus(true).child(&adw::Clamp::builder().child(content).build()).build();
    gtk::ScrolledWindow::builder().hscrollbar_policy(gtk::PolicyType::Never).vexpand(true).child(&viewport).build()
}

/// Adds a list of rows to a column, under a heading if that is not empty.
pub fn group(column: &gtk::Box, heading: &str) -> gtk::ListBox {
    let list = gtk::ListBox::builder().selection_mode(gtk::SelectionMode::None).css_classes(["boxed-list"]).build();
    name(&list, heading);
    column.append(&self::column(8, &[label(heading, &["heading"]).upcast_ref(), list.upcast_ref()]));
    list
}

/// Shows only the rows of a column's groups that have the wanted text in their title, and only the groups with such rows.
pub fn filter_groups(column: &gtk::Box, wanted: &str) {
    let children = |parent: &gtk::Widget| std::iter::successors(parent.first_child(), WidgetExt::next_sibling);
    let wanted = wanted.trim().to_lowercase();
    for group in children(column.upcast_ref()) {
        let rows: Vec<adw::ActionRow> =
            group.last_child().iter().flat_map(children).filter_map(|row| row.downcast().ok()).collect();
        rows.iter().for_each(|row| row.set_visible(row.title().to_lowercase().contains(&wanted)));
        group.set_visible(rows.iter().any(WidgetExt::get_visible));
    }
}

pub fn clear(container: &gtk::Box) {
    while let Some(child) = container.first_child() {
        container.remove(&child);
    }
}

/// For an icon that only adorns the text beside it.
pub fn icon_builder(name: &str) -> gtk::builders::ImageBuilder {
    gtk::Image::builder().icon_name(name).accessible_role(gtk::AccessibleRole::Presentation)
}

pub fn icon(name: &str) -> gtk::Image {
    icon_builder(name).build()
}

pub fn icon_button(icon: &str, purpose: &str, on_click: impl Fn() + 'static) -> gtk::Button {
    let button = gtk::Button::builder().icon_name(icon).tooltip_text(shown(purpose)).valign(Align::Center).build();
    name(&button, purpose);
    button.connect_clicked(move |_| on_click());
    button
}

pub fn pill(text: &str, on_click: impl Fn() + 'static) -> gtk::Button {
    let button = gtk::Button::builder().label(text).css_classes(["pill"]).halign(Align::Center).build();
    name(&button, text);
    button.connect_clicked(move |_| on_click());
    button
}

pub fn main_pill(text: &str, on_click: impl Fn() + 'static) -> gtk::Button {
    let button = pill(text, on_click);
    button.add_css_class("suggested-action");
    button
}

pub fn row(title: &str, subtitle: &str) -> adw::ActionRow {
    let row = adw::ActionRow::builder().use_markup(false).build();
    row.set_title(&shown(title));
    set_subtitle(&row, subtitle);
    row
}

pub fn set_subtitle(row: &adw::ActionRow, subtitle: &str) {
    row.set_subtitle(&shown(subtitle));
}

/// A row that does something. Its icon is a button, because a row itself has no action for assistive programs.
fn acting_row(title: &str, subtitle: &str, icon: Option<&str>, on_activate: impl Fn() + 'static) -> adw::ActionRow {
    let (row, button) = (row(title, subtitle), icon_button(icon.unwrap_or("go-next-symbolic"), title, on_activate));
    button.set_tooltip_text(None);
    button.set_focusable(false);
    button.add_css_class("flat");
    button.set_opacity(if icon.is_some() { 1.0 } else { 0.0 });
    row.add_suffix(&button);
    row.set_activatable(true);
    row.connect_activated(move |_| button.emit_clicked());
    row
}

/// A row that leads to another page.
pub fn link(title: &str, subtitle: &str, on_activate: impl Fn() + 'static) -> adw::ActionRow {
    acting_row(title, subtitle, Some("go-next-symbolic"), on_activate)
}

/// One of several answers, ticked if it is the present one.
pub fn choice(title: &str, subtitle: &str, is_present: bool, on_activate: impl Fn() + 'static) -> adw::ActionRow {
    acting_row(title, subtitle, is_present.then_some("object-select-symbolic"), on_activate)
}

pub fn switch_row(title: &str, subtitle: &str, is_on: bool) -> (adw::ActionRow, gtk::Switch) {
    let (row, switch) =
        (row(title, subtitle), gtk::Switch::builder().active(is_on).valign(Align::Center).focusable(false).build());
    row.add_suffix(&switch);
    row.set_activatable_widget(Some(&switch));
    name(&switch, title);
    (row, switch)
}

/// What is amiss, with what helps.
pub fn problem(finding: &str, fix: &str) -> adw::ActionRow {
    let row = row(finding, fix);
    row.add_prefix(&icon_builder("dialog-warning-symbolic").css_classes(["warning"]).build());
    row
}

pub fn destructive_pill(text: &str, on_click: impl Fn() + 'static) -> gtk::Button {
    let button = pill(text, on_click);
    button.add_css_class("destructive-action");
    button
}

/// Scrolls the content above a part that stays in view.
pub fn with_foot(content: &impl IsA<gtk::Widget>, foot: &impl IsA<gtk::Widget>) -> gtk::Box {
    set_margins(foot, 12, 12);
    let line = gtk::Separator::new(gtk::Orientation::Horizontal);
    column(0, &[scrolling(content).upcast_ref(), line.upcast_ref(), foot.as_ref()])
}

/// Text of any length, which can be selected.
pub fn verbatim(text: &str, purpose: &str) -> gtk::TextView {
    let view = gtk::TextView::builder().editable(false).monospace(true).wrap_mode(gtk::WrapMode::WordChar).build();
    view.buffer().set_text(&text.lines().map(|line| format!("{}\n", Plain(line))).collect::<String>());
    name(&view, purpose);
    view
}

/// Runs once the present event is over, for a change that may take the widget away which reports it.
pub fn later(act: impl FnOnce() + 'static) {
    glib::idle_add_local_full(glib::Priority::HIGH, {
        let mut act = Some(act);
        move || {
            act.take().into_iter().for_each(|act| act());
            glib::ControlFlow::Break
        }
    });
}

/// libadwaita 1.2 gives an entry row's text and button no names.
pub fn name_parts(widget: &impl IsA<gtk::Widget>, text: &str, button: &str) {
    for child in std::iter::successors(widget.first_child(), WidgetExt::next_sibling) {
        match child.is::<gtk::Button>() {
            true => name(&child, button),
            false if child.is::<gtk::Text>() => name(&child, text),
            false => name_parts(&child, text, button),
        }
    }
}
