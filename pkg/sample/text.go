package sample

import (
	"strings"
	"unicode/utf8"
)

const loremWords = `ut in dolor dolore et non ad sit est id ex do ea eu sed qui amet enim elit esse sint anim nisi
quis duis aute lorem ipsum magna minim irure velit nulla culpa sunt tempor labore aliqua veniam cillum fugiat mollit
eiusmod nostrud ullamco laboris aliquip commodo officia laborum pariatur occaecat proident deserunt consequat voluptate
excepteur cupidatat adipiscing incididunt consectetur exercitation reprehenderit`

// Lorem returns lorem ipsum: random sentences made of a few dozen Latin words.
func Lorem(size int, seed int64) []byte {
	words := strings.Fields(loremWords)
	return fill(size, seed, func(g *generator) {
		if len(g.out) == 0 {
			g.write("Lorem ipsum dolor sit amet, consectetur adipiscing elit. ")
		}
		start := len(g.out)
		for n := g.between(5, 14); n > 0; n-- {
			g.write(words[g.below(len(words))])
			if n == 1 {
				g.write(".")
			} else if g.chance(9) {
				g.write(", ")
			} else {
				g.write(" ")
			}
		}
		g.capitalise(start)
		if g.chance(15) {
			g.write("\n\n")
		} else {
			g.write(" ")
		}
	})
}

// capitalise puts the first letter from start on in upper case, if it is ASCII.
func (g *generator) capitalise(start int) {
	if g.out[start] == '"' {
		start++
	}
	if c := g.out[start]; c >= 'a' && c <= 'z' {
		g.out[start] = c - 'a' + 'A'
	}
}

var chatWords = []string{
	`ok yes the you it we so is to haha see at not on what love that tomorrow thanks good home now just this when are
	coming tonight really sorry late train dinner photo weekend wait amazing morning call later almost there birthday`,
	`não que é sim você já está para amanhã então também olá até só café coração obrigado manhã irmão reunião ótimo
	avó férias sábado atenção parabéns saudade almoço praia notícia ninguém chegar`,
	`да не и что привет как это я хорошо завтра спасибо дома сегодня очень когда вечером уже можно поезд погода
	встреча конечно отлично скоро давай работа фотография`,
	`はい 今日 です ありがとう 明日 ね すごい おはよう 電車 大丈夫 写真 楽しみ ごめん 週末 ご飯 天気 また 行きます 仕事 お疲れさま`,
}

const emojis = `😂 ❤️ 👍 😊 🙏 😭 🎉 😍 🔥 🤔 😅 ✨ 👀 🥳 😎 👏 ☕ 🙈 💪 🍕 🌧️ 🚆 🎂 🐱 👍🏽 🇧🇷 🇯🇵 👨‍👩‍👧 🌈 🏖️ 🎶 ⚽ 🍰 🌸 😴 🚀 📷 🥲 🤝 💡`

// Emoji returns a chat in UTF-8: four languages in three scripts, full of emoji.
func Emoji(size int, seed int64) []byte {
	var languages [][]string
	for _, words := range chatWords {
		languages = append(languages, strings.Fields(words))
	}
	faces := strings.Fields(emojis)
	speakers := strings.Fields("🦊 🐼 🦉 🐙 🐝 🦋")
	minute := 8 * 60
	text := fill(size, seed, func(g *generator) {
		minute = (minute + g.rank(9)) % (24 * 60)
		speaker := g.rank(len(speakers))
		g.write("[")
		g.digits(minute/60, 2)
		g.write(":")
		g.digits(minute%60, 2)
		g.write("] " + speakers[speaker] + ":")
		for range g.between(1, 12) {
			g.write(" ")
			if g.chance(72) {
				g.write(g.pick(languages[speaker%len(languages)]))
				continue
			}
			for range 1 + g.rank(4) {
				g.write(g.pick(faces))
			}
		}
		g.write("\n")
	})
	// A character that is cut off at the end is replaced by spaces.
	for end := len(text); end > 0; end-- {
		if r, n := utf8.DecodeLastRune(text[:end]); r != utf8.RuneError || n > 1 {
			break
		}
		text[end-1] = ' '
	}
	return text
}

// digits writes n with leading zeros up to a width.
func (g *generator) digits(n, width int) {
	var buf [20]byte
	i := len(buf)
	for ; n > 0 || len(buf)-i < width; n /= 10 {
		i--
		buf[i] = byte('0' + n%10)
	}
	g.out = append(g.out, buf[i:]...)
}
