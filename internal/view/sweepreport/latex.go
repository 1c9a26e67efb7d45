package sweepreport

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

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

// latex returns a tabular that needs only the package booktabs. Its columns are shares of
// \textwidth, so a cell's settings head its rows, and further measures go in a block beneath.
func (t Table) latex() string {
	blocks := (len(t.Measures) + mostMeasures - 1) / mostMeasures
	across := (len(t.Measures) + blocks - 1) / blocks
	const methodShare, runsShare, between = 0.165, 0.13, 0.015
	share := min(0.28, (0.998-methodShare-runsShare-between)/float64(across)-between)
	width := methodShare + runsShare + between + float64(across)*(share+between)

	var b strings.Builder
	fmt.Fprintf(&b, "%% %s\n%% Needs \\usepackage{booktabs}.\n", t.Caption)
	fmt.Fprintf(&b, "{\\footnotesize\\setlength{\\tabcolsep}{%g\\textwidth}%%\n", between/2)
	fmt.Fprintf(&b, "\\begin{tabular}{@{}p{%g\\textwidth}p{%g\\textwidth}*{%d}{p{%.4f\\textwidth}}@{}}\n", methodShare, runsShare, across, share)
	line := func(method, runs string, numbers []string) {
		fmt.Fprintf(&b, `\raggedright %s & \raggedright %s`, latexText(method), latexText(runs))
		for _, number := range numbers {
			b.WriteString(` & \raggedleft ` + number)
		}
		b.WriteString(` \tabularnewline` + "\n")
	}
	for first := 0; first < len(t.Measures); first += across {
		last := min(first+across, len(t.Measures))
		var titles []string
		for _, title := range t.Measures[first:last] {
			titles = append(titles, latexText(title))
		}
		b.WriteString("\\toprule\n")
		line("Method", "Runs", titles)
		for i, row := range t.Rows {
			if i == 0 || !slices.Equal(row.Values, t.Rows[i-1].Values) {
				var settings []string
				for k, value := range row.Values {
					settings = append(settings, latexText(keyWords(t.Keys[k])+": "+valueWords(value)))
				}
				b.WriteString("\\midrule\n")
				if settings != nil {
					fmt.Fprintf(&b, "\\multicolumn{%d}{@{}p{%.4f\\textwidth}@{}}{\\raggedright\\itshape %s} \\tabularnewline\n", across+2, width-0.001, strings.Join(settings, "; "))
				}
			}
			var numbers []string
			for _, f := range row.Figures[first:last] {
				number := latexNumber(f.Median)
				if f.Low != "" {
					number += `\par\scriptsize[` + latexNumber(f.Low) + ", " + latexNumber(f.High) + "]"
				}
				numbers = append(numbers, number)
			}
			line(row.Method, row.Runs, numbers)
		}
	}
	return b.String() + "\\bottomrule\n\\end{tabular}}%\n"
}
