package adm_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
)

// Fixtures are one second at 1,000 Hz, so that a millisecond is a sample. They
// are put together here byte by byte, and owe nothing to the writer.
const fixtureRate = 1000

func chunk(id, payload string) string {
	return id + string(binary.LittleEndian.AppendUint32(nil, uint32(len(payload)))) + payload + "\x00"[:len(payload)%2]
}

// wave returns a 16-bit file whose tracks hold their own numbers.
func wave(tracks int, chunks ...string) string {
	format := []byte{1, 0, byte(tracks), 0}
	format = binary.LittleEndian.AppendUint32(format, fixtureRate)
	format = append(binary.LittleEndian.AppendUint32(format, uint32(fixtureRate*2*tracks)), byte(2*tracks), 0, 16, 0)
	var frame string
	for i := range tracks {
		frame += string([]byte{byte(i + 1), 0})
	}
	return chunk("RIFF", "WAVE"+chunk("fmt ", string(format))+chunk("data", strings.Repeat(frame, fixtureRate))+strings.Join(chunks, ""))
}

// chna puts UID n on track n. Each reference is a format, then perhaps a pack.
func chna(references ...string) string {
	payload := string([]byte{byte(len(references)), 0, byte(len(references)), 0})
	for i, r := range references {
		payload += string([]byte{byte(i + 1), 0}) + fmt.Sprintf("ATU_%08x", i+1) + r + strings.Repeat("\x00", 26-len(r))
	}
	return chunk("chna", payload)
}

func document(elements ...string) string {
	return `<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2017"><coreMetadata><format><audioFormatExtended>` + "\n" +
		strings.Join(elements, "\n") + "\n</audioFormatExtended></format></coreMetadata></ebuCoreMain>"
}

func axml(elements ...string) string { return chunk("axml", document(elements...)) }

var tagOf = map[string]string{
	"APR": "audioProgramme", "ACO": "audioContent", "AO": "audioObject", "AP": "audioPackFormat", "AC": "audioChannelFormat",
	"AS": "audioStreamFormat", "AT": "audioTrackFormat", "ATU": "audioTrackUID", "AVS": "alternativeValueSet",
}

// el writes the element that has the ID. Its parts are attributes, children,
// and IDs to refer to.
func el(id string, parts ...string) string {
	prefix, _, _ := strings.Cut(id, "_")
	tag := tagOf[prefix]
	attrs, body := fmt.Sprintf(" %sID=%q", tag, id), ""
	if prefix == "ATU" {
		attrs = fmt.Sprintf(" UID=%q", id)
	}
	for _, part := range parts {
		kind, _, _ := strings.Cut(part, "_")
		switch {
		case strings.HasPrefix(part, "<"):
			body += part
		case strings.HasPrefix(part, "Name="):
			attrs += " " + tag + part
		case strings.Contains(part, "="):
			attrs += " " + part
		default:
			ref := strings.Replace(tagOf[kind]+"IDRef", "UIDID", "UID", 1)
			body += "<" + ref + ">" + part + "</" + ref + ">"
		}
	}
	return "<" + tag + attrs + ">" + body + "</" + tag + ">"
}

// block gives its times in samples; one below 0 is left out.
func block(start, duration int, body ...string) string {
	attrs := ""
	if start >= 0 {
		attrs += fmt.Sprintf(` rtime="00:00:%02d.%03d"`, start/1000, start%1000)
	}
	if duration >= 0 {
		attrs += fmt.Sprintf(` duration="00:00:%02d.%03d"`, duration/1000, duration%1000)
	}
	return "<audioBlockFormat" + attrs + ">" + strings.Join(body, "") + "</audioBlockFormat>"
}

func still(body ...string) string { return block(-1, -1, body...) }

func polar(azimuth, elevation float64) string {
	return fmt.Sprintf(`<position coordinate="azimuth">%v</position><position coordinate="elevation">%v</position>`, azimuth, elevation)
}

func room(x, y, z float64) string {
	return fmt.Sprintf(`<cartesian>1</cartesian><position coordinate="X">%v</position><position coordinate="Y">%v</position>`+
		`<position coordinate="Z">%v</position>`, x, y, z)
}

func label(text string) string { return "<speakerLabel>" + text + "</speakerLabel>" }

// mono writes object n, on track n, with its formats. Parts that are blocks go
// to its channel.
func mono(n int, parts ...string) string {
	pack, channel, uid := fmt.Sprintf("AP_0003100%d", n), fmt.Sprintf("AC_0003100%d", n), fmt.Sprintf("ATU_%08x", n)
	own, blocks := []string{pack, uid}, []string(nil)
	for _, part := range parts {
		if strings.HasPrefix(part, "<audioBlockFormat") {
			blocks = append(blocks, part)
		} else {
			own = append(own, part)
		}
	}
	if blocks == nil {
		blocks = []string{still(polar(float64(n), 0))}
	}
	return el(fmt.Sprintf("AO_100%d", n), own...) + el(pack, channel) + el(channel, blocks...) + el(uid, channel, pack)
}

// master returns a file of so many tracks whose XML holds every reference.
func master(tracks int, elements ...string) string {
	return wave(tracks, chna(make([]string, tracks)...), axml(elements...))
}

func save(tb testing.TB, data string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "master.wav")
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func detected(t *testing.T, path string) bool {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return adm.Format.Detect(bridge.Input{Path: path, Head: data[:min(len(data), bridge.HeadSize)]})
}

func decode(tb testing.TB, path string) (*bridge.Scene, *bridge.Log) {
	tb.Helper()
	log := &bridge.Log{}
	s, err := adm.Format.Decode(tb.Context(), path, bridge.DecodeOptions{}, log)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = s.Close() })
	if err := s.Check(); err != nil {
		tb.Fatal(err)
	}
	return s, log
}

func blocksOf(tb testing.TB, signal bridge.Signal) (all []bridge.Block) {
	tb.Helper()
	if signal.Blocks == nil {
		return nil
	}
	if err := bridge.EachBlock(signal.Blocks, func(b *bridge.Block) error {
		all = append(all, *b)
		return nil
	}); err != nil || int64(len(all)) != signal.Blocks.Len() {
		tb.Fatalf("read %d of %d blocks: %v", len(all), signal.Blocks.Len(), err)
	}
	return all
}

// summary prints a line for each element, with tracks from 1 and blocks as
// start-end/ramp, and one for each programme if there is any choice.
func summary(t *testing.T, s *bridge.Scene) string {
	t.Helper()
	var out string
	head := func(e bridge.Element) string { return strings.TrimSpace(e.ID + " " + e.Name) }
	timeline := func(signal bridge.Signal, placed bool) (text string) {
		for _, b := range blocksOf(t, signal) {
			text += fmt.Sprintf(" %d-%d/%d", b.Start, b.End, b.Ramp)
			if c := b.Position.Coordinates; placed {
				text += fmt.Sprintf(" (%.6g %.6g %.6g)", c[0], c[1], c[2])
			}
			if b.Gain != 1 {
				text += fmt.Sprintf(" x%.6g", b.Gain)
			}
		}
		return text
	}
	for _, bed := range s.Beds {
		out += head(bed.Element) + ":"
		for _, c := range bed.Channels {
			if out += " " + string(c.Speaker); c.Speaker == "" {
				out += fmt.Sprint(c.Position.Coordinates)
			}
			out += fmt.Sprintf("=%d%s", c.Track+1, timeline(c.Signal, false))
		}
		out += "\n"
	}
	for _, o := range s.Objects {
		out += fmt.Sprintf("%s %d:%s\n", head(o.Element), o.Track+1, timeline(o.Signal, true))
	}
	for _, f := range s.Fields {
		out += fmt.Sprintf("%s %s:", head(f.Element), f.Normalization)
		for _, c := range f.Components {
			out += fmt.Sprintf(" %d=%d%s", c.ACN(), c.Track+1, timeline(c.Signal, false))
		}
		out += "\n"
	}
	for _, u := range s.Unsupported {
		out += fmt.Sprintln(head(u.Element), u.Kind, u.Tracks)
	}
	for _, p := range s.Programmes {
		if len(s.Programmes) > 1 || len(p.Elements) != len(s.Elements()) {
			out += fmt.Sprintln(p.ID, p.Elements, p.Switches)
		}
	}
	return out
}

func messages(log *bridge.Log) (text string) {
	for _, loss := range log.Losses() {
		text += fmt.Sprintln(loss.Code, loss.Message)
	}
	return text
}
