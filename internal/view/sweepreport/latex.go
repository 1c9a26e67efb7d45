package sweepreport

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// latexSigns are the characters that do not stand for themselves, in pdfLaTeX with no package.
// Braces keep [ and * from being read as part of a \\ before them, and hyphens from joining.
var latexSigns = func() map[rune]string {
	signs := map[rune]string{
		'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `$\$$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
		'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
		'[': "{[}", ']': "{]}", '*': "{*}", '-': "-{}", '`': "{`}", '"': `\texttt{"}`,
		'–': "--{}", '—': "---{}", '‘': "{`}", '’': "{'}", '“': "{``}", '”': "{''}", '…': `\dots{}`,
		'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	}
	const maths = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo
		π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma
		Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ℓ\ell ≤\le ≥\ge ≠\ne ≈\approx ±\pm ×\times ·\cdot −- ∞\infty √\surd ∇\nabla ∈\in →\to ←\gets ‖\| ′{}' °^\circ
		⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁻^- ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9`
	for _, entry := range strings.Fields(maths) {
		letters := []rune(entry)
		signs[letters[0]] = "$" + string(letters[1:]) + "$"
	}
	return signs
}()

var latexAccents = map[rune]string{
	0x300: "\\`", 0x301: `\'`, 0x302: `\^`, 0x303: `\~`, 0x304: `\=`, 0x306: `\u`, 0x307: `\.`,
	0x308: `\"`, 0x30A: `\r`, 0x30B: `\H`, 0x30C: `\v`, 0x323: `\d`, 0x327: `\c`,
}

// latexText names a character that pdfLaTeX lacks by its code point, as our PDFs do. A word too
// long for a column may break anywhere, and does so after punctuation if it can.
func latexText(text string) string {
	const longWord = 12
	var words []string
	for _, word := range strings.Fields(norm.NFD.String(text)) {
		var pieces []string
		length := 0
		for _, r := range word {
			piece, last := latexSigns[r], len(pieces)-1
			switch {
			case latexAccents[r] != "" && last >= 0:
				pieces[last] = latexAccents[r] + "{" + pieces[last] + "}"
				continue
			case piece != "":
			case r < unicode.MaxASCII && unicode.IsPrint(r):
				piece = string(r)
			default:
				piece, length = fmt.Sprintf("{[}U+%04X{]}", r), length+longWord/2
			}
			pieces, length = append(pieces, piece), length+1
		}
		for i := 0; i < len(pieces)-1 && length > longWord; i++ {
			if strings.Contains(":,=/", pieces[i]) {
				pieces[i] += `\allowbreak{}`
			} else {
				pieces[i] += `\penalty500{}`
			}
		}
		words = append(words, strings.Join(pieces, ""))
	}
	return strings.Join(words, " ")
}

var (
	bareNumber = regexp.MustCompile(`^([≤>] )?-?[0-9][-+.0-9e]*$`) // with no unit
	scientific = regexp.MustCompile(`e(-?[0-9]+)$`)
)

func latexNumber(text string) string {
	if !bareNumber.MatchString(text) {
		return latexText(text)
	}
	return "$" + strings.NewReplacer("≤ ", `{\le}`, "> ", "{>}").Replace(scientific.ReplaceAllString(text, `{\times}10^{$1}`)) + "$"
}

// mostMeasures is how many columns of numbers fit across an article's text.
const mostMeasures = 4

// The shares of \textwidth that the first two columns take, and that lies between two columns.
const methodShare, runsShare, between = 0.165, 0.13, 0.015

// pageLines is how many lines of the table fit on an article's page, with room for a caption.
const pageLines = 44

// latex returns the table, which needs only the package booktabs. Its columns are shares of \textwidth,
// so a cell's settings head its rows, and further measures go in a block beneath.
//
// A table too long for a page is a series of tabulars of half a page, each with the headings, and pages break between
// them. Unlike longtable, that works in two columns and needs no other package.
func (t Table) latex() string {
	blocks := (len(t.Measures) + mostMeasures - 1) / mostMeasures
	across := (len(t.Measures) + blocks - 1) / blocks
	share := min(0.28, (0.998-methodShare-runsShare-between)/float64(across)-between)
	width := methodShare + runsShare + between + float64(across)*(share+between)
	begin := fmt.Sprintf("\\begin{tabular}{@{}p{%g\\textwidth}p{%g\\textwidth}*{%d}{p{%.4f\\textwidth}}@{}}\n", methodShare, runsShare, across, share)
	const end = "\\bottomrule\n\\end{tabular}"

	heights, total := t.heights(width)
	long := blocks*total > pageLines
	var b strings.Builder
	fmt.Fprintf(&b, "%% %s\n%% Needs \\usepackage{booktabs}.\n", t.Caption)
	if long {
		b.WriteString("% Input it outside a float, so that it can break across pages.\n\\par\\noindent\n")
	}
	fmt.Fprintf(&b, "{\\footnotesize\\setlength{\\tabcolsep}{%g\\textwidth}%%\n%s", between/2, begin)
	lines := 0
	for first := 0; first < len(t.Measures); first += across {
		last := min(first+across, len(t.Measures))
		for i, row := range t.Rows {
			full := long && lines > 0 && (i == 0 || lines+heights[i] > pageLines/2)
			if full {
				b.WriteString(end + "\\par\\medskip\\noindent\n" + begin)
				lines = 0
			}
			if full || i == 0 {
				b.WriteString("\\toprule\n" + latexLine("Method", "Runs", t.Measures[first:last], latexText))
			}
			if full || t.startsCell(i) {
				b.WriteString("\\midrule\n")
				if len(row.Values) > 0 {
					fmt.Fprintf(&b, "\\multicolumn{%d}{@{}p{%.4f\\textwidth}@{}}{\\raggedright\\itshape %s} \\tabularnewline\n", across+2, width-0.001, latexText(t.cellCaption(row)))
				}
			}
			b.WriteString(latexLine(row.Method, row.Runs, row.Figures[first:last], latexFigure))
			lines += heights[i]
		}
	}
	if long {
		return b.String() + end + "\\par}%\n"
	}
	return b.String() + end + "}%\n"
}

func (t Table) startsCell(i int) bool {
	return i == 0 || !slices.Equal(t.Rows[i].Values, t.Rows[i-1].Values)
}

// cellCaption has each value as it was typed.
func (t Table) cellCaption(row Row) string {
	var settings []string
	for k, value := range row.Values {
		settings = append(settings, keyWords(t.Keys[k])+" = "+value)
	}
	return strings.Join(settings, "; ")
}

// heights estimates the lines that each row takes, with its cell's caption if it is the first in the cell.
func (t Table) heights(width float64) (heights []int, total int) {
	const lettersAcross = 75 // of \textwidth, with some to spare
	linesOf := func(text string, share float64) int {
		return int(math.Ceil(float64(utf8.RuneCountInString(text)) / (share * lettersAcross)))
	}
	for i, row := range t.Rows {
		lines := max(1, linesOf(row.Method, methodShare), linesOf(row.Runs, runsShare))
		if slices.ContainsFunc(row.Figures, func(f Figure) bool { return f.Low != "" }) {
			lines = max(lines, 3)
		}
		if t.startsCell(i) {
			lines += 1 + linesOf(t.cellCaption(row), width)
		}
		heights, total = append(heights, lines), total+lines
	}
	return heights, total
}

func latexLine[T any](method, runs string, rest []T, write func(T) string) string {
	line := fmt.Sprintf(`\raggedright %s & \raggedright %s`, latexText(method), latexText(runs))
	for _, item := range rest {
		line += ` & \raggedleft ` + write(item)
	}
	return line + ` \tabularnewline` + "\n"
}

func latexFigure(f Figure) string {
	if f.Low == "" {
		return latexNumber(f.Median)
	}
	return latexNumber(f.Median) + `\par\scriptsize[` + latexNumber(f.Low) + ", " + latexNumber(f.High) + "]"
}
