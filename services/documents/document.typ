// Sets the documents of document.py. Every value is a string, and is shown as it is.
#let documents = json(bytes(sys.inputs.data))
#let red = rgb("#b3261e")
#let grey = rgb("#50575e")
#let rule = 0.4pt + rgb("#aab0b6")

#set document(title: documents.first().title, author: "Liftgate")
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", ligatures: false, hyphenate: false)
#set par(leading: 0.5em)
#show heading.where(level: 1): set text(size: 19pt)
#show heading.where(level: 2): set text(size: 12pt)
#show heading.where(level: 2): set block(above: 1.2em, below: 0.6em)
// A long id or hash has nowhere to break, and would run out of its cell.
#show regex("\S{24,}"): word => word.text.clusters().map(box).join()

#let cell(value) = {
  let (first, ..rest) = value.split("\n")
  first
  for line in rest { linebreak(); text(size: 8pt, fill: grey, line) }
}

#let facts(part) = grid(
  columns: (2fr, 5fr, 2fr, 5fr), column-gutter: 8pt, row-gutter: 6pt,
  ..part.items.map(((name, value)) => (text(fill: grey, name), cell(value))).flatten(),
)

// A short table stays whole: half a list of bars at the foot of a page would pass for all of it.
#let rows(part) = block(breakable: part.rows.len() > 8 or part.rows.flatten().join().len() > 1500, {
  set text(size: 9pt)
  let widths = if part.widths == () { part.columns.map(_ => 1) } else { part.widths }
  table(
    columns: widths.map(share => if share == 0 { auto } else { share * 1fr }),
    align: (x, _) => if x in part.numeric { right } else { left },
    fill: (_, y) => if y == 0 { rgb("#eceef0") } else if y - 1 in part.flagged { rgb("#fde3e0") },
    stroke: (x: none, y: rule), inset: (x: 4pt, y: 3.5pt),
    table.header(..part.columns.map(strong)),
    ..part.rows.flatten().map(value => table.cell(breakable: false, cell(value))),
  )
  if part.note != "" { block(above: 5pt, text(size: 8.5pt, fill: grey, part.note)) }
})

#let notes(part) = block(
  stroke: if part.urgent { (left: 2.5pt + red) }, inset: if part.urgent { (left: 8pt, y: 3pt) } else { 0pt },
  list(..part.items),
)

#let figures(part) = layout(room => {
  let across = part.items.len()
  let width = (room.width - 8pt * (across - 1)) / across
  let fitted(item) = {
    let drawn(..size) = image(bytes(item.svg), format: "svg", alt: item.caption, ..size)
    let most = if across == 1 { 115mm } else { 52mm }
    if measure(drawn(width: width)).height > most { drawn(height: most) } else { drawn(width: width) }
  }
  block(breakable: false, grid(
    columns: (1fr,) * across, gutter: 8pt, align: (_, y) => center + if y == 0 { bottom } else { top },
    ..part.items.map(fitted), ..part.items.map(item => text(size: 8.5pt, fill: grey, item.caption)),
  ))
})

#let signatures(part) = block(breakable: false, table(
  columns: (auto, 2fr, 2fr, 1fr), rows: (auto, 10mm), stroke: rule, align: horizon,
  [], [Name], [Signature], [Date], ..part.roles.map(role => (role, [], [], [])).flatten(),
))

#let setters = (facts: facts, grid: rows, notes: notes, figures: figures, signatures: signatures)

#for (index, one) in documents.enumerate() {
  let end = label("end-" + str(index))
  set page(
    paper: "a4", margin: (x: 16mm, top: if one.alarm == "" { 16mm } else { 30mm }, bottom: 20mm),
    header-ascent: 15%,
    header: if one.alarm != "" {
      block(fill: red, width: 100%, inset: 8pt, text(fill: white, size: 13pt, weight: "bold", one.alarm))
    },
    footer: context text(size: 8pt, fill: grey, grid(
      columns: (1fr, auto), column-gutter: 12pt,
      one.footer, [Page #counter(page).display() of #counter(page).at(end).first()],
    )),
  )
  counter(page).update(1)
  heading(level: 1, one.title)
  if one.subtitle != "" { par(text(size: 11pt, one.subtitle)) }
  line(length: 100%, stroke: 0.8pt)
  for part in one.blocks {
    if part.heading != "" { heading(level: 2, part.heading) }
    setters.at(part.kind)(part)
  }
  [#metadata(none)#end]
}
