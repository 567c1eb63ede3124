package dml

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A page is a plain text being written.
type page struct{ text []byte }

func (g *page) line(format string, args ...any) { g.text = fmt.Appendf(g.text, format+"\n", args...) }

func (g *page) field(label, value string) {
	if value != "" {
		g.line("  %-15s %s", label, strings.ReplaceAll(value, "\n", "\n"+strings.Repeat(" ", 18)))
	}
}

// readMe describes the package to someone whose player knows no DML.
func (p *packer) readMe() []byte {
	var g page
	g.line("%s: a fulldome show", p.stem)
	if c := p.Credits; c != (bridge.Credits{}) {
		g.line("")
		g.field("Producer", c.Producer)
		g.field("Copyright", c.Copyright)
		g.field("Published", c.Published)
		g.field("Description", c.Description)
	}
	for i, v := range p.Videos {
		g.line("\nVIDEO %d: %s", i+1, v.Name)
		g.video(v)
	}
	number := 0
	for _, a := range p.audio {
		for _, v := range a.versions() {
			number++
			g.line("\nAUDIO %d: %s", number, v.name)
			g.audio(v, p.soundOf(v))
		}
	}
	if len(p.Subtitles) > 0 {
		g.line("\nSUBTITLES")
	}
	for _, s := range p.Subtitles {
		g.field(cmp.Or(s.Language, unknownLanguage), s.Path)
	}
	g.line("\nSound and picture start together: the first sample belongs with the first frame.")
	g.line("%s lists these files in DML (AFDI standard 1.0).", p.options.Name)
	g.line("To check a copy, run this in its folder: sha256sum -c \"%s\"", p.checksumsName())
	g.line("\nWritten by mixbridge %s.", p.options.Version)
	return g.text
}

func (g *page) video(v bridge.Video) {
	if v.Resolution > 0 {
		g.field("Resolution", fmt.Sprintf("%d x %[1]d pixels", v.Resolution))
	}
	if v.BitDepth > 0 {
		g.field("Colour depth", fmt.Sprintf("%d bits a colour", v.BitDepth))
	}
	g.field("Frame rate", v.FrameRate.Decimal()+" fps")
	g.field("Running time", fmt.Sprintf("%v (%d frames)", pictureLength(v), duration(v)))
	for _, q := range v.Sequences {
		label := map[string]string{"": "Frames", leftEye: "Left eye", rightEye: "Right eye"}[q.Eye]
		g.field(label, fmt.Sprintf("%s, %d to %d", q.Pattern, q.First, q.Last))
	}
	g.field("Preview", strings.Join(previews(v), "\n"))
}

// soundOf describes the files of a version, new or earlier.
func (p *packer) soundOf(v audio) string {
	l, bits := length{p.scene.Length, sampleRate}, 24
	if v.place != "" {
		w, err := peek(v.channels[0].file)
		if err != nil {
			return ""
		}
		l, bits = length{w.Sound.Frames, w.Sound.SampleRate}, w.Sound.Bits
	}
	return fmt.Sprintf("WAV, %d Hz, %d-bit, %v", l.rate, bits, l)
}

func (g *page) audio(v audio, sound string) {
	g.field("Language", cmp.Or(v.language, unknownLanguage))
	g.field("For picture at", v.rate.Decimal()+" fps")
	g.field("Format", sound)
	if v.beside != "" {
		how := "one mono file for each speaker or output, as named"
		if strings.HasPrefix(v.beside, "ambix") {
			how = "Ambisonics in ACN order with SN3D scaling"
		}
		g.field("Layout", fmt.Sprintf("%s: %s.\nDML cannot name it, so players that read the DML will not offer it.", v.beside, how))
	}
	for _, c := range v.channels {
		label := strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(c.word, "SPEAKER_"), "_", " "))
		g.field(label, c.path)
	}
}
