package gdocs

import (
	"slices"
	"strings"
)

// equationFunctions are the signs and functions of the equation toolbar.
const equationFunctions = `
	abs aleph alpha angle approx arccos arcsin arctan arg ast asymp bar beta bigcapab bigcupab binomab bot bracelr
	bullet cap cdot cdots chi circ coprodab cos cosh cot coth csc cup dagger ddagger ddot deg Delta delta det
	diamond dim div dot Downarrow downarrow epsilon equiv eta exists exp forall frac gamma Gamma gcd geq gg hat
	hbar hom Im in inf infty intab iota kappa ker Lambda lambda ldots leftarrow Leftarrow leftrightarrow
	Leftrightarrow leq lg lima limab liminfa liminfab limsupa limsupab ll ln log maxa mina mp mu nabla ne neg ni
	notin nu odot ointab omega Omega ominus oplus oslash otimes overline parallel partial Phi phi Pi pi pm Pr prec
	preceq prodab propto psi Psi rbracelr Re rho Rightarrow rightarrow rootof sbracelr sec Sigma sigma sim simeq
	sin sinh sqrt star subscript subset subseteq subsuperscript succ succeq sumab sup superscript supset supseteq
	tan tanh tau theta Theta tilde times top triangle underline uparrow Uparrow Updownarrow updownarrow upsilon
	Upsilon varepsilon varphi varpi varrho varsigma vartheta vdash vdots vec vee wedge widehat Xi xi zeta`

func isEquationFunction(text string) bool {
	name, ok := strings.CutPrefix(text, `\`)
	return ok && slices.Contains(strings.Fields(equationFunctions), name)
}
