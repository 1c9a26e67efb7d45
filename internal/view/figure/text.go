package figure

import (
	"fmt"
	"image/color"
	"strings"
	"unicode"

	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Sizes of text.
const (
	labelSize vg.Length = 9
	tickSize  vg.Length = 8
	noteSize  vg.Length = 7
)

// formulaMark begins the part of a string that is set as mathematics: letters are italic, a
// combining macron puts a bar over the letter before it, the letter after _ is an index,
// and all after ^ is an exponent.
// sanitize takes control characters out of users' text, so it never becomes a formula.
const formulaMark = "\x01"

const macron = '\u0304'

// A typesetter is gonum/plot's text.Handler for one line of plain text and formula.
type typesetter struct {
	viewerFonts bool // whether the format can take the letters that our font lacks from elsewhere
}

func (t typesetter) style(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), XAlign: x, YAlign: y, Handler: t}
}

// sanitize makes any text safe to draw. A letter that cannot be drawn is named by its code
// point, so that two labels stay distinct.
func (t typesetter) sanitize(s string) string {
	upright := face(1, imagefont.StyleNormal)
	var b strings.Builder
	for _, r := range norm.NFC.String(s) {
		switch {
		case unicode.IsSpace(r):
			b.WriteByte(' ')
		case !unicode.IsGraphic(r), !t.viewerFonts && (r > 0xFFFF || glyph(upright, r) == 0):
			fmt.Fprintf(&b, "[U+%04X]", r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

func face(size vg.Length, style imagefont.Style) font.Face {
	f := plot.DefaultFont
	f.Style = style
	return font.DefaultCache.Lookup(f, size)
}

// glyph returns 0 for a letter that the font lacks.
func glyph(f font.Face, r rune) sfnt.GlyphIndex {
	g, _ := f.Face.GlyphIndex(nil, r)
	return g
}

// advance is the width of s without kerning, as fpdf sets it. A letter that the font lacks
// is taken to be a square, as in Chinese.
func advance(f font.Face, s string) vg.Length {
	em := fixed.Int26_6(f.Face.UnitsPerEm())
	var buffer sfnt.Buffer
	var sum fixed.Int26_6
	for _, r := range s {
		if g := glyph(f, r); g != 0 {
			width, _ := f.Face.GlyphAdvance(&buffer, g, em, imagefont.HintingNone)
			sum += width
		} else if !unicode.IsMark(r) {
			sum += em
		}
	}
	return f.Font.Size * vg.Length(sum) / vg.Length(em)
}

// A span is a stretch of text in one font.
type span struct {
	text        string
	size, rise  vg.Length
	italic, bar bool
}

func (s span) width() vg.Length {
	if s.italic {
		return advance(face(s.size, imagefont.StyleItalic), s.text) + 2*s.bearing()
	}
	return advance(face(s.size, imagefont.StyleNormal), s.text)
}

// bearing keeps a slanted letter clear of its upright neighbours.
func (s span) bearing() vg.Length {
	if s.text == "f" {
		return 0.14 * s.size
	}
	return 0.04 * s.size
}

func spans(s string, size vg.Length) []span {
	words, maths, _ := strings.Cut(s, formulaMark)
	base, exponent, _ := strings.Cut(maths, "^")
	all := []span{{text: words, size: size}}
	for i, r := range base {
		switch last := &all[len(all)-1]; {
		case r == '_':
		case i > 0 && base[i-1] == '_':
			all = append(all, span{text: string(r), size: 0.75 * size, rise: -0.2 * size, italic: true})
		case r == macron:
			last.bar = true
		case last.italic || unicode.IsLetter(r):
			all = append(all, span{text: string(r), size: size, italic: unicode.IsLetter(r)})
		default:
			last.text += string(r)
		}
	}
	return append(all, span{text: exponent, size: 0.75 * size, rise: 0.38 * size})
}

func (typesetter) Cache() *font.Cache      { return font.DefaultCache }
func (typesetter) Lines(s string) []string { return []string{s} }

// Extents gives a line no descent, since gonum/plot shifts its labels by that much. The
// room for descenders is in Draw.
func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: 1.2 * f.Size, Height: 1.2 * f.Size}
}

func (t typesetter) Box(s string, f font.Font) (width, height, depth vg.Length) {
	for _, span := range spans(s, f.Size) {
		width += span.width()
	}
	return width, t.Extents(f).Height, 0
}

func (t typesetter) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	if style.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(style.Rotation)
		at = vg.Point{}
	}
	width, height, _ := t.Box(s, style.Font)
	at.X += width * vg.Length(style.XAlign)
	at.Y += height*vg.Length(style.YAlign) + 0.27*style.Font.Size
	c.SetColor(style.Color)
	for _, span := range spans(s, style.Font.Size) {
		if span.italic {
			c.Fill(span.outline(at))
		} else if span.text != "" {
			c.FillString(face(span.size, imagefont.StyleNormal), vg.Point{X: at.X, Y: at.Y + span.rise}, span.text)
		}
		at.X += span.width()
	}
}

// outline returns an italic letter as a shape. A formula has so few that a second font in
// each PDF, which would double the time to write it, is not worth having.
func (s span) outline(at vg.Point) vg.Path {
	f, letter := face(s.size, imagefont.StyleItalic), []rune(s.text)[0]
	em := fixed.Int26_6(f.Face.UnitsPerEm())
	at.X, at.Y = at.X+s.bearing(), at.Y+s.rise
	segments, _ := f.Face.LoadGlyph(nil, glyph(f, letter), em, nil)
	var path vg.Path
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = at.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(s.size / vg.Length(em)))
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			from, pull := path[len(path)-1].Pos, p[0].Scale(2)
			path.CubeTo(from.Add(pull).Scale(1./3), p[1].Add(pull).Scale(1./3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
	}
	if s.bar {
		above := vg.Point{X: 0.06, Y: 0.56}
		if unicode.IsUpper(letter) {
			above = vg.Point{X: 0.12, Y: 0.75}
		}
		corner := at.Add(above.Scale(s.size))
		bar := vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: advance(f, s.text) - 0.04*s.size, Y: 0.045 * s.size})}
		path = append(path, bar.Path()...)
	}
	return path
}

// elideMiddle shortens s to a width. It cuts the middle, since similar labels tend to differ at the end.
func elideMiddle(style text.Style, s string, width vg.Length) string {
	letters := []rune(s)
	for keep := min(len(letters)/2, 100); style.Width(s) > width && keep > 0; keep-- {
		s = string(letters[:keep]) + "…" + string(letters[len(letters)-keep:])
	}
	return s
}
