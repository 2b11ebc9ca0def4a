// Sets the sheets of labels.py. Every value is a string, and is shown as it is.
#let data = json(bytes(sys.inputs.data))

#set document(title: data.title, author: "Liftgate")
#set page(paper: "a4", margin: (left: 7.25mm, right: 7mm, top: 15.15mm, bottom: 14mm))
#set text(font: "DejaVu Sans Mono", size: 7pt, ligatures: false, hyphenate: false)
#set par(leading: 0.45em, spacing: 0.8em)
// A long id has nowhere to break, and would run out of its label.
#show regex("\S{19,}"): word => word.text.clusters().map(box).join()

#let sticker(one) = if one != none {
  let length = one.code.clusters().len()
  let size = if length <= 9 { 14pt } else if length <= 12 { 10.5pt } else if length <= 15 { 8.5pt } else { 7pt }
  box(width: 100%, height: 100%, clip: true, inset: (x: 1.5mm, y: 2mm), grid(
    columns: (30mm, 1fr), rows: 100%, align: horizon,
    image(bytes(one.svg), format: "svg", width: 30mm, alt: one.code),
    {
      par(text(size: size, weight: "bold", one.code))
      if length <= 54 { for line in one.lines { par(line) } }
    },
  ))
}

#for sheet in data.sheets {
  pagebreak(weak: true)
  grid(columns: (63.5mm,) * 3, rows: 38.1mm, column-gutter: 2.5mm, ..sheet.map(sticker))
}
