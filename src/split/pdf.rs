//! Binds the PDFs that dot drew of the pages into one, with an outline and with links between the pages.

use super::label::linked_page;
use crate::error::{Error, ErrorKind, Result};
use crate::page_size::{PIXELS_PER_POINT, PageSize};
use lopdf::{Dictionary, Document, Object, ObjectId, Stream, dictionary, text_string};

/// One page: its PDF, and its line in the outline.
pub struct Sheet<'a> {
    pub pdf: &'a [u8],
    pub heading: String,
    /// How many sheets come before page 1 of its graph.
    pub offset: usize,
    /// The page, if nothing is to be painted in its margins.
    pub clip: Option<PageSize>,
}

pub fn bind(title: &str, sheets: &[Sheet]) -> Result<Vec<u8>> {
    try_bind(title, sheets).map_err(|cause| Error::new(ErrorKind::Io, format!("cannot join dot's PDFs: {cause}")))
}

fn try_bind(title: &str, sheets: &[Sheet]) -> lopdf::Result<Vec<u8>> {
    let mut book = Document::with_version("1.7");
    let tree = book.new_object_id();
    let mut pages = Vec::new();
    for sheet in sheets {
        let mut single = Document::load_mem(sheet.pdf)?;
        single.renumber_objects_with(book.max_id + 1);
        pages.push(single.page_iter().next().ok_or(lopdf::Error::PageNumberNotFound(1))?);
        book.max_id = single.max_id;
        book.objects.extend(single.objects);
    }
    for (&page, sheet) in pages.iter().zip(sheets) {
        let own = book.get_dictionary_mut(page)?;
        own.set("Parent", tree);
        // The tree of tags that this counts in stays behind.
        own.remove(b"StructParents");
        link(&mut book, page, &pages[sheet.offset..])?;
        if let Some(size) = sheet.clip {
            clip(&mut book, page, size)?;
        }
    }
    let kids: Vec<Object> = pages.iter().map(|&page| page.into()).collect();
    book.set_object(tree, dictionary! { "Type" => "Pages", "Count" => kids.len() as i64, "Kids" => kids });
    let outline = outline(&mut book, &pages, sheets);
    let catalog =
        dictionary! { "Type" => "Catalog", "Pages" => tree, "Outlines" => outline, "PageMode" => "UseOutlines" };
    let catalog = book.add_object(catalog);
    let info = book.add_object(dictionary! { "Title" => text_string(title), "Producer" => text_string("qlayer") });
    book.trailer.set("Root", catalog);
    book.trailer.set("Info", info);
    // This also drops the dates that cairo writes, so the same pages give the same bytes.
    book.prune_objects();
    book.renumber_objects();
    let mut bytes = Vec::new();
    book.save_to(&mut bytes)?;
    Ok(bytes)
}

/// Keeps the ink out of the margins.
fn clip(book: &mut Document, page: ObjectId, size: PageSize) -> lopdf::Result<()> {
    let margin = (size.outside().0 - size.width) / 2.0;
    let [margin, width, height] = [margin, size.width, size.height].map(|pixels| pixels / PIXELS_PER_POINT);
    let path = format!("{margin:.2} {margin:.2} {width:.2} {height:.2} re W n\n");
    let first = book.add_object(Stream::new(Dictionary::new(), path.into_bytes()));
    let contents: Vec<Object> = [first].into_iter().chain(book.get_page_contents(page)).map(Object::from).collect();
    book.get_dictionary_mut(page)?.set("Contents", contents);
    Ok(())
}

/// dot can only write links to addresses. Those of references become jumps.
fn link(book: &mut Document, page: ObjectId, pages: &[ObjectId]) -> lopdf::Result<()> {
    let Ok(annotations) = book.get_dictionary(page)?.get_deref(b"Annots", book) else { return Ok(()) };
    let annotations = annotations.as_array()?.iter().map(Object::as_reference).collect::<lopdf::Result<Vec<_>>>()?;
    for id in annotations {
        let target = address(book, book.get_dictionary(id)?).and_then(linked_page);
        let annotation = book.get_dictionary_mut(id)?;
        annotation.remove(b"StructParent");
        if let Some(&target) = target.and_then(|number| pages.get(number.checked_sub(1)?)) {
            annotation.remove(b"A");
            annotation.set("Dest", whole(target));
        }
    }
    Ok(())
}

fn address<'a>(book: &'a Document, annotation: &'a Dictionary) -> Option<&'a [u8]> {
    annotation.get_deref(b"A", book).ok()?.as_dict().ok()?.get_deref(b"URI", book).ok()?.as_str().ok()
}

fn outline(book: &mut Document, pages: &[ObjectId], sheets: &[Sheet]) -> ObjectId {
    let root = book.new_object_id();
    let entries: Vec<_> = pages.iter().map(|_| book.new_object_id()).collect();
    for (index, (&page, sheet)) in pages.iter().zip(sheets).enumerate() {
        let mut entry = dictionary! { "Title" => text_string(&sheet.heading), "Parent" => root, "Dest" => whole(page) };
        for (key, neighbour) in [("Prev", index.checked_sub(1)), ("Next", Some(index + 1))] {
            if let Some(&neighbour) = neighbour.and_then(|neighbour| entries.get(neighbour)) {
                entry.set(key, neighbour);
            }
        }
        book.set_object(entries[index], entry);
    }
    let mut outline = dictionary! { "Type" => "Outlines", "Count" => entries.len() as i64 };
    if let (Some(&first), Some(&last)) = (entries.first(), entries.last()) {
        outline.set("First", first);
        outline.set("Last", last);
    }
    book.set_object(root, outline);
    root
}

/// The destination that shows all of a page.
fn whole(page: ObjectId) -> Object {
    vec![page.into(), "Fit".into()].into()
}
