package dcp_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

func TestEveryChannelGoesToItsPlace(t *testing.T) {
	const none, rendered = -1, -2
	full := dcpgen.OV{Channels: 16, Silent: []int{8, 9, 15}, Sync: true}
	labelled := dcpgen.OV{Channels: 4, Labels: []mxf.Label{{Symbol: "chVIN", Channel: 1}, {Symbol: "chC", Channel: 2}, {Symbol: "SLVS", Channel: 3}, {Symbol: "chL", Channel: 4}}}
	for name, c := range map[string]struct {
		ov                            dcpgen.OV
		fallback, configuration, name string
		from                          [16]int // the OV's channel in each place
	}{
		"keep": {full, "keep", "71/L,R,C,LFE,Lss,Rss,HI,VIN,-,-,Lrs,Rrs,DBOX,FSKSync,SLVS,-", "IAB-HI-VI-SL-DBOX-71",
			[16]int{0, 1, 2, 3, 4, 5, 6, 7, none, none, 10, 11, 12, 0, 14, none}},
		"none": {full, "none", "51/-,-,-,-,-,-,HI,VIN,-,-,-,-,DBOX,FSKSync,SLVS,-", "IAB-HI-VI-SL-DBOX",
			[16]int{none, none, none, none, none, none, 6, 7, none, none, none, none, 12, 0, 14, none}},
		"5.1": {full, "5.1", "51/L,R,C,LFE,Ls,Rs,HI,VIN,-,-,-,-,DBOX,FSKSync,SLVS,-", "IAB-HI-VI-SL-DBOX-51",
			[16]int{rendered, none, none, none, none, none, 6, 7, none, none, none, none, 12, 0, 14, none}},
		"configuration 5": {dcpgen.OV{Channels: 10, Assignment: 5}, "keep", "71/L,R,C,LFE,Lss,Rss,HI,VIN,-,-,Lrs,Rrs,-,FSKSync,-,-", "IAB-HI-VI-71",
			[16]int{0, 1, 2, 3, 4, 5, 8, 9, none, none, 6, 7, none, 0, none, none}},
		"configuration 5, silent rears": {dcpgen.OV{Channels: 8, Assignment: 5, Silent: []int{6, 7}}, "keep", "71/L,R,C,LFE,Lss,Rss,-,-,-,-,Lrs,Rrs,-,FSKSync,-,-", "IAB-71",
			[16]int{0, 1, 2, 3, 4, 5, none, none, none, none, none, none, none, 0, none, none}},
		"configuration 3, silent Lc": {dcpgen.OV{Channels: 10, Assignment: 3, Silent: []int{6}}, "keep", "SDS/L,R,C,LFE,Ls,Rs,HI,VIN,Lc,Rc,-,-,-,FSKSync,-,-", "IAB-HI-VI-SDS",
			[16]int{0, 1, 2, 3, 4, 5, 8, 9, none, 7, none, none, none, 0, none, none}},
		"labels": {labelled, "keep", "51/L,-,C,-,-,-,-,VIN,-,-,-,-,-,FSKSync,SLVS,-", "IAB-VI-SL-51",
			[16]int{3, none, 1, none, none, none, none, 0, none, none, none, none, none, 0, 2, none}},
		"undeclared": {dcpgen.OV{Channels: 8, Configuration: "51/L,R,C,LFE,Ls,Rs,-,VIN"}, "7.1", "71/L,R,C,LFE,Lss,Rss,-,VIN,-,-,Lrs,Rrs,-,FSKSync,-,-", "IAB-VI-71",
			[16]int{rendered, none, none, none, none, none, 6, 7, none, none, none, none, none, 0, none, none}},
	} {
		t.Run(name, func(t *testing.T) {
			ov := c.ov.Write(t)
			vf, notes := pack(t, mix(length), over(ov, "fallback", c.fallback))
			channels, descriptor := mainSound(t, vf)
			for i, from := range c.from {
				want := map[int][]int32{none: make([]int32, length), rendered: signal(99, length)}[from]
				if want == nil {
					want = signal(from, length)
				}
				if i != 13 && !slices.Equal(channels[i], want) {
					t.Errorf("channel %d does not hold %d", i+1, from)
				}
			}
			if cpl := content(t, vf, "CPL*"); !strings.Contains(cpl, ">"+c.configuration+"<") || !strings.Contains(cpl, "XX_"+c.name+"_2K_20260101_SMPTE_VF<") {
				t.Errorf("the playlist is:\n%s", cpl)
			}
			if !slices.ContainsFunc(descriptor.Labels, func(l mxf.Label) bool { return l.Channel == 14 && l.Symbol == "FSKSync" }) {
				t.Errorf("the labels are %+v", descriptor.Labels)
			}
			if strings.Contains(notes, "main mix is kept") != (c.fallback == "keep") || strings.Contains(notes, "main mix is left out") == (c.fallback == "keep") {
				t.Errorf("the report says: %s", notes)
			}
			finds(t, vf, bridge.DecodeOptions{OV: []string{ov}})
		})
	}
}

func TestSoundWithNoPlaceIsNotLostInSilence(t *testing.T) {
	_, _, err := try(t, mix(length), over(dcpgen.OV{Channels: 10, Assignment: 2}.Write(t)))
	fails(t, err, bridge.ErrDoesNotFit, "Cs", "--fallback")
	_, _, err = try(t, mix(length), over(dcpgen.OV{Channels: 2, Configuration: "20/L,Odd"}.Write(t)))
	fails(t, err, mixbridge.ErrRefused, "track.unused")
	for _, configuration := range []string{"", "51/L,R,C,LFE,Ls,Rs"} { // the sync signal's place holds something else
		_, _, err = try(t, mix(length), over(dcpgen.OV{Channels: 14, Configuration: configuration}.Write(t)))
		fails(t, err, mixbridge.ErrRefused, "track.unused")
	}
}

func TestTheOVGivesTheRates(t *testing.T) {
	for _, made := range []dcpgen.OV{{Rate: 25}, {Rate: 120}, {Rate: 48, SampleRate: 96000}} {
		ov := made.Write(t)
		options := over(ov)
		if made.SampleRate != 0 {
			_, _, err := try(t, mix(length), options)
			fails(t, err, bridge.ErrOptions, "--profile st429-18")
			options.Profile = "st429-18"
		}
		vf, _ := pack(t, mix(length), options)
		if scene, _ := open(t, vf, bridge.DecodeOptions{}); scene.FrameRate.Num != int64(made.Rate) || scene.Length != 2*int64(max(made.SampleRate, 48000)) {
			t.Errorf("got %d samples at %v fps over %+v", scene.Length, scene.FrameRate, made)
		}
		if claims := strings.Contains(content(t, vf, "CPL*"), "2019-P1"); claims != (made.Rate == 25) {
			t.Errorf("over %+v the claim to Profile 1 is %t", made, claims)
		}
		finds(t, vf, bridge.DecodeOptions{OV: []string{ov}})
	}
}

// follow applies the flags in a piece of advice.
func follow(o mixbridge.Options, advice string) mixbridge.Options {
	o.Retime = strings.Contains(advice, "--retime")
	for _, m := range regexp.MustCompile(`--(trim-start|trim-end|pad-end|frame-rate) (\S+)`).FindAllStringSubmatch(advice, -1) {
		if text := map[string]*string{"trim-start": &o.TrimStart, "trim-end": &o.TrimEnd, "pad-end": &o.PadEnd}[m[1]]; text != nil {
			*text = m[2]
		} else {
			o.FrameRate = must(bridge.ParseRate(m[2]))
		}
	}
	return o
}

func TestTheAdviceOnAWrongLengthMendsIt(t *testing.T) {
	ov, video := dcpgen.OV{}.Write(t), bridge.NewRate(24000, 1001)
	for _, c := range []struct {
		length int
		change func(*bridge.Scene)
		advice []string
	}{
		{length + 1, func(*bridge.Scene) {}, []string{"--trim-end -1samples"}},
		{length - 2000, func(*bridge.Scene) {}, []string{"--pad-end 2000samples"}},
		{length + 8000, func(s *bridge.Scene) { s.FFOA = new(int64(8000)) }, []string{"--trim-start ffoa"}},
		{length + 4000, func(s *bridge.Scene) { s.FFOA = new(int64(8000)) }, []string{"--trim-start ffoa --pad-end 4000samples"}},
		{length + 9000, func(s *bridge.Scene) { s.Start = 3600*48000 - 8000 }, []string{"--trim-start 8000samples --trim-end -1000samples"}},
		{length, func(s *bridge.Scene) { s.SampleRate = 44100 }, []string{"--trim-end -7800samples"}},
		{length + 5000, func(s *bridge.Scene) { s.FrameRate = video }, []string{
			"--frame-rate 24 --trim-end -5000samples", "--frame-rate 24 --retime --trim-end -4904samples",
		}},
	} {
		scene := mix(c.length)
		c.change(scene)
		_, _, err := try(t, scene, over(ov))
		for _, advice := range c.advice {
			fails(t, err, bridge.ErrDoesNotFit, "the mix lasts "+scene.Clock(scene.Length), "the picture 00:00:02.000", "pass "+advice+".")
			pack(t, scene, follow(over(ov), advice))
		}
	}
	scene := mix(96096)
	scene.FrameRate = video
	_, _, err := try(t, scene, over(ov))
	fails(t, err, bridge.ErrDoesNotFit, "--frame-rate 24 keeps the running time", "--retime keeps the frames")
	_, _, err = try(t, scene, follow(over(ov), "--frame-rate 24"))
	fails(t, err, bridge.ErrDoesNotFit, "add --retime")
	pack(t, scene, follow(over(ov), "--frame-rate 24 --retime"))
}

func TestTheOVIsNeverWrittenTo(t *testing.T) {
	ov := dcpgen.OV{}.Write(t)
	before := len(must(os.ReadDir(ov)))
	places := []string{ov, filepath.Dir(ov), filepath.Join(ov, "vf")}
	if link := filepath.Join(t.TempDir(), "link"); os.Symlink(ov, link) == nil {
		places = append(places, link, filepath.Join(link, "vf"))
	}
	for _, out := range places {
		options := over(ov)
		options.Force = true
		_, err := mixbridge.Write(t.Context(), mix(length), out, options)
		fails(t, err, bridge.ErrOptions, "never written to")
	}
	if after := len(must(os.ReadDir(ov))); after != before {
		t.Errorf("the OV had %d files, and has %d", before, after)
	}
	finds(t, ov, bridge.DecodeOptions{})
}

func TestRefusals(t *testing.T) {
	ov, signer := dcpgen.OV{Second: "Short"}.Write(t), dcpgen.NewSigner(t)
	keys := filepath.Join(t.TempDir(), "keys")
	for want, options := range map[string]mixbridge.Options{
		"pass --ov":                  over(""),
		"with --cpl":                 over(ov),
		"must be signed":             over(ov, "cpl", "Short", "encrypt", keys),
		"lies in the OV":             over(ov, "encrypt", filepath.Join(ov, "keys")),
		"go together":                over(ov, "cpl", "Short", "sign-key", signer.Key),
		"no certificate for the key": over(ov, "cpl", "Short", "sign-key", signer.Key, "sign-chain", signer.Root),
	} {
		_, _, err := try(t, mix(length), options)
		fails(t, err, bridge.ErrOptions, want)
	}
	out := t.TempDir()
	_, err := mixbridge.Write(t.Context(), mix(length/2), out, over(ov, "cpl", "Short", "encrypt", filepath.Join(out, "keys")))
	fails(t, err, bridge.ErrOptions, "keys must not travel")
	pack(t, mix(length/2), over(ov, "cpl", "Short"))
	pack(t, mix(length), over(filepath.Join(ov, "cpl.xml")))

	edit(t, ov, "picture1.mxf", "Sound Track|\x00S\x00o", "\x00Z\x00o")
	_, _, err = try(t, mix(length), over(ov, "cpl", "cpl.xml", "self-contained", "true"))
	fails(t, err, bridge.ErrMalformed, "picture1.mxf", "damaged")

	edit(t, ov, "ASSETMAP.xml", `http://[^"]*/AM`, "http://www.digicine.com/PROTO-ASDCP-AM-20040311#")
	check(t, os.Rename(filepath.Join(ov, "ASSETMAP.xml"), filepath.Join(ov, "ASSETMAP")))
	_, _, err = try(t, mix(length), over(ov))
	fails(t, err, bridge.ErrUnsupported, "Interop")
}

func TestOverAnEncryptedOV(t *testing.T) {
	key := mxf.Key{ID: uuid.NameSpaceDNS, Secret: mxf.Secret{0xab}}
	ov, signer, folder := dcpgen.OV{Key: key}.Write(t), dcpgen.NewSigner(t), t.TempDir()
	old, keys := filepath.Join(folder, "old"), filepath.Join(folder, "new")
	check(t, os.WriteFile(old, []byte(key.ID.String()+" ab"+strings.Repeat("0", 30)), 0o600))
	_, _, err := try(t, mix(length), over(ov, "ov-keys", old))
	fails(t, err, bridge.ErrOptions, "must stay so")
	options := over(ov, "encrypt", keys, "sign-chain", signer.Chain, "sign-key", signer.Key)
	_, _, err = try(t, mix(length), options)
	fails(t, err, bridge.ErrUnsupported, "--ov-keys")
	options.Settings["ov-keys"] = old
	vf, notes := pack(t, mix(length), options)
	if cpl := content(t, vf, "CPL*"); !strings.Contains(notes, "KDM") || !strings.Contains(cpl, `dnQualifier=a\+b=,CN=.root`) {
		t.Errorf("the report says %q of:\n%s", notes, cpl)
	}
	edit(t, vf, "CPL*", "(?s)<axd:AuxData.*?</axd:AuxData>", "")
	edit(t, vf, "CPL*", "(?s)<axd:AuxData.*?</axd:AuxData>", "")
	if _, tracks := open(t, vf, bridge.DecodeOptions{Keys: keys}); !slices.Equal(tracks[2], signal(2, length)) {
		t.Error("the OV's centre was not carried over")
	}
}

func TestALateRefusalLeavesNoKeys(t *testing.T) {
	signer, keys := dcpgen.NewSigner(t), filepath.Join(t.TempDir(), "keys")
	// Sound with no place is found only as it is read.
	options := over(dcpgen.OV{Channels: 2, Configuration: "20/L,Odd"}.Write(t), "encrypt", keys, "sign-chain", signer.Chain, "sign-key", signer.Key)
	_, _, err := try(t, mix(length), options)
	fails(t, err, mixbridge.ErrRefused, "track.unused")
	if _, err := os.Stat(keys); err == nil {
		t.Fatal("the key file stayed")
	}
	options.Allow = []bridge.Code{bridge.TrackUnused}
	vf, _ := pack(t, mix(length), options)
	open(t, vf, bridge.DecodeOptions{Keys: keys})
}

func TestOverAVersionFile(t *testing.T) {
	ov := dcpgen.OV{}.Write(t)
	vf, _ := pack(t, mix(length), over(ov, "fallback", "none"))
	_, _, err := try(t, mix(length), over(vf, "self-contained", "true"))
	fails(t, err, bridge.ErrOptions, "another package", "--ov")
	whole, notes := pack(t, mix(length), over(vf+"\n"+ov, "self-contained", "true", "content-title", "Whole"))
	if cpl := content(t, whole, "CPL*"); !strings.Contains(notes, "no main mix to keep") || !strings.Contains(notes, "own immersive audio") ||
		strings.Count(cpl, "<axd:AuxData") != 2 || strings.Count(cpl, "IAB Profile") != 1 || !strings.Contains(cpl, "<ContentTitleText>Whole<") {
		t.Errorf("the report says %q of:\n%s", notes, cpl)
	}
	finds(t, whole, bridge.DecodeOptions{})
}

var fixedTime = time.Unix(1e9, 0)

func TestAFixedTimeGivesTheSameBytes(t *testing.T) {
	signer := dcpgen.NewSigner(t)
	options := over(dcpgen.OV{}.Write(t), "fallback", "5.1", "sign-chain", signer.Chain, "sign-key", signer.Key)
	options.Time = fixedTime
	a, _ := pack(t, mix(length), options)
	options.Threads = 1
	b, _ := pack(t, mix(length), options)
	for _, file := range must(os.ReadDir(a)) {
		if content(t, a, file.Name()) != content(t, b, file.Name()) {
			t.Errorf("%s differs", file.Name())
		}
	}
}

func TestAFallbackDoesNotExcuseAWrongMix(t *testing.T) {
	vf, result, err := try(t, mix(length), over(dcpgen.OV{}.Write(t), "fallback", "5.1"))
	check(t, err)
	output, _ := open(t, vf, bridge.DecodeOptions{})
	other := mix(length)
	other.Audio.(bridge.Samples)[0][length/3] += 5000
	if unexplained := must(compare.Verify(t.Context(), other, output, result.Losses)); len(unexplained) == 0 {
		t.Error("a changed sample was not noticed")
	}
}

func BenchmarkVersionFile(b *testing.B) {
	options := over(dcpgen.OV{Channels: 16, Sync: true}.Write(b))
	options.Verify = false
	for b.Loop() {
		pack(b, synth.Dense(2).Scene(), options)
	}
}

func TestALoneReelKeepsAFirstFrameOfActionAtItsEnd(t *testing.T) {
	scene := mix(48000)
	scene.FFOA = &scene.Length
	vf, result, err := try(t, scene, over(dcpgen.OV{Reels: []int{24}}.Write(t)))
	check(t, err)
	got, _ := open(t, vf, bridge.DecodeOptions{})
	if *got.FFOA != scene.Length || slices.ContainsFunc(result.Losses, func(l bridge.Loss) bool { return l.Code == bridge.FFOALost }) {
		t.Errorf("it reads back at %d, and the report has %+v", *got.FFOA, result.Losses)
	}
}

func TestAnOVWithAnAssetOutsideNeedsLeave(t *testing.T) {
	ov := dcpgen.OV{}.WriteIn(t, t.TempDir())
	check(t, os.Rename(filepath.Join(ov, "sound1.mxf"), filepath.Join(ov, "..", "sound1.mxf")))
	edit(t, ov, "ASSETMAP.xml", "sound1.mxf", "../sound1.mxf")
	options := over(ov, "self-contained", "true")
	if _, _, err := try(t, mix(length), options); err == nil || !strings.Contains(err.Error(), "--allow-outside") {
		t.Errorf("without leave: %v", err)
	}
	options.Input.AllowOutside = true
	pack(t, mix(length), options)
}
