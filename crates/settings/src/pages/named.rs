//! The pages for a list of the config whose tables have names, such as the modes.

use super::names;
use crate::app::App;
use crate::edited_table::{TablePosition, value_in};
use crate::language::tr;
use crate::rows;
use adw::prelude::*;
use config::editor::{Setting, Table, list_settings};
use config::schema::{Key, mode};
use config::shapes::Tables;
use gtk::glib;
use std::rc::Rc;

pub struct Named {
    pub list: Key<Tables>,
    pub title: &'static str,
    pub advice: &'static str,
    pub adding: &'static str,
    /// What a new one is called, before its number.
    pub stem: &'static str,
    /// What a new one has besides its name.
    pub fresh: fn() -> Vec<Setting>,
    pub fill: fn(&Rc<App>, &Rc<TablePosition>, &gtk::Box),
}

impl Named {
    pub fn open(self, app: &Rc<App>) {
        let (named, tables) = (Rc::new(self), rows::column(0, &[]));
        let add = rows::pill(
            named.adding,
            glib::clone!(
                #[strong]
                app,
                #[strong]
                named,
                move || {
                    let name = mode::NAME.is(&*names::unused(app.document().text(), named.list, named.stem));
                    let index = list_settings(app.document().text(), named.list).len();
                    let table = Table::new(named.list, [vec![name], (named.fresh)()].concat());
                    let is_added = app.edit("", |editor| {
                        editor.add_apart(&table);
                        Ok(())
                    });
                    if is_added {
                        named.open_one(&app, index);
                    }
                }
            ),
        );
        app.navigation.push_column(
            named.title,
            &[rows::label(named.advice, &["dim-label"]).upcast_ref(), tables.upcast_ref(), add.upcast_ref()],
        );
        app.keep_filled(&tables, move |app, tables| {
            let list = rows::group(tables, "");
            for (index, settings) in list_settings(app.document().text(), named.list).iter().enumerate() {
                let name = value_in(settings, mode::NAME.name).map(|name| name.typed()).unwrap_or_default();
                list.append(&rows::link(
                    &name,
                    "",
                    glib::clone!(
                        #[strong]
                        app,
                        #[strong]
                        named,
                        move || named.open_one(&app, index)
                    ),
                ));
            }
            tables.set_visible(list.first_child().is_some());
        });
    }

    fn open_one(&self, app: &Rc<App>, index: usize) {
        let (place, column, list) = (TablePosition::new(app, self.list, index), rows::column(18, &[]), self.list);
        app.navigation.push(self.title, &rows::scrolling(&column));
        place.keep_page(&column);
        (self.fill)(app, &place, &column);
        let app = app.clone();
        column.append(&rows::destructive_pill(tr("Delete"), move || {
            app.navigation.back();
            app.edit(tr("Deleted"), |editor| editor.remove(list, place.index()));
        }));
    }
}
