//! Pages on top of one another, each with a way back.

use crate::language::tr;
use crate::rows;
use adw::prelude::*;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

struct Covered {
    page: gtk::Widget,
    /// What had the keyboard when the next page came.
    focus: Option<gtk::Widget>,
}

pub struct Navigation {
    /// Only its last child is visible, so that assistive programs do not see the others.
    stack: gtk::Box,
    covered: RefCell<Vec<Covered>>,
    on_leaving: OnceCell<Box<dyn Fn()>>,
}

impl Navigation {
    pub fn new() -> Rc<Self> {
        let stack = rows::column(0, &[]);
        Rc::new(Self { stack, covered: RefCell::default(), on_leaving: OnceCell::new() })
    }

    pub fn before_leaving(&self, act: impl Fn() + 'static) {
        self.on_leaving.get_or_init(|| Box::new(act));
    }

    pub fn widget(&self) -> &gtk::Box {
        &self.stack
    }

    /// Shows a page, with a title and a button that goes back.
    pub fn push(self: &Rc<Self>, title: &str, content: &impl IsA<gtk::Widget>) {
        let header = adw::HeaderBar::builder().title_widget(&adw::WindowTitle::new(title, "")).build();
        let navigation = self.clone();
        header.pack_start(&rows::icon_button("go-previous-symbolic", tr("Back"), move || navigation.back()));
        content.set_vexpand(true);
        self.push_bare(&rows::column(0, &[header.upcast_ref(), content.as_ref()]));
        content.child_focus(gtk::DirectionType::TabForward);
    }

    /// Shows a page that scrolls, and returns its column, which begins with these widgets.
    pub fn push_column(self: &Rc<Self>, title: &str, first: &[&gtk::Widget]) -> gtk::Box {
        let column = rows::column(18, first);
        self.push(title, &rows::scrolling(&column));
        column
    }

    pub fn push_bare(&self, page: &impl IsA<gtk::Widget>) {
        self.on_leaving.get().inspect(|act| act());
        let focus = self.stack.root().and_then(|root| root.focus());
        let covered = self.stack.last_child().inspect(|page| page.set_visible(false));
        self.covered.borrow_mut().extend(covered.map(|page| Covered { page, focus }));
        self.stack.append(page);
    }

    /// How many pages lie under the one that shows.
    pub fn depth(&self) -> usize {
        self.covered.borrow().len()
    }

    /// Gives the keyboard to the search field of the page that shows, if it has one.
    pub fn focus_search(&self) {
        fn find(widget: gtk::Widget) -> Option<gtk::SearchEntry> {
            let mut children = std::iter::successors(widget.first_child(), WidgetExt::next_sibling);
            widget.downcast().ok().or_else(|| children.find_map(find))
        }
        self.stack.last_child().and_then(find).inspect(|search| _ = search.grab_focus());
    }

    pub fn back(&self) {
        self.back_to(self.depth().saturating_sub(1));
    }

    pub fn back_to(&self, depth: usize) {
        self.on_leaving.get().inspect(|act| act());
        if depth >= self.depth() {
            return;
        }
        let (left, shown) = (self.covered.borrow_mut().split_off(depth), self.stack.last_child());
        left[0].page.set_visible(true);
        left[1..].iter().map(|covered| &covered.page).chain(&shown).for_each(|page| self.stack.remove(page));
        if let Some(focus) = left[0].focus.as_ref().filter(|focus| focus.root().is_some()) {
            focus.grab_focus();
        }
    }
}
