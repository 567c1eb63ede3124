package main

import (
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/suggest"
)

func text(category, name, usage string) cli.Flag {
	return &cli.StringFlag{Category: category, Name: name, Usage: usage}
}

func list(category, name, usage string) cli.Flag {
	return &cli.StringSliceFlag{Category: category, Name: name, Usage: usage, KeepSpace: true}
}

func toggle(category, name, usage string) cli.Flag {
	return &cli.BoolFlag{Category: category, Name: name, Usage: usage, DisableDefaultText: true}
}

func inputFlags() []cli.Flag {
	return append(decodeFlags(), text("Input", "programme", "take the programme, and any alternatives in it, with this `ID` or name"))
}

func decodeFlags() []cli.Flag {
	const category = "Input"
	return []cli.Flag{
		text(category, "input-layout", "the channel order of a plain WAV: a `LAYOUT` such as 5.1, ambix, or speakers between commas"),
		toggle(category, "salvage", "read what is whole of a damaged master, and report the rest as dropped"),
		toggle(category, "allow-outside", "let a playlist name files outside its own folder"),
		text(category, "keys", "decrypt with the keys in this `FILE`"),
		list(category, "input-ov", "look in the DCP in this `FOLDER` for assets that a version file lacks; may be repeated"),
		text(category, "input-cpl", "take the playlist of a DCP with this `ID`, title or file name"),
	}
}

func decodeOptions(c *cli.Context) bridge.DecodeOptions {
	return bridge.DecodeOptions{
		Layout: c.String("input-layout"), Salvage: c.Bool("salvage"), AllowOutside: c.Bool("allow-outside"),
		Keys: c.String("keys"), OV: c.StringSlice("input-ov"), CPL: c.String("input-cpl"),
	}
}

// targetFlags includes the settings that the formats declare.
func targetFlags() []cli.Flag {
	const category = "Target"
	flags := []cli.Flag{
		text(category, "to", "write this `FORMAT`, whatever the name ends in; see mixbridge formats"),
		text(category, "profile", "write this `PROFILE` of the format"),
		frameRateFlag(), layoutFlag(),
	}
	owners := map[string][]string{} // formats may share a setting
	for _, format := range mixbridge.Formats() {
		for _, s := range format.Settings {
			owners[s.Name] = append(owners[s.Name], format.Name)
		}
	}
	for _, format := range mixbridge.Formats() {
		for _, s := range format.Settings {
			if owners[s.Name][0] != format.Name {
				continue
			}
			usage := strings.Join(owners[s.Name], ", ") + ": " + s.Usage
			if s.Values != nil {
				usage += " (`" + strings.Join(s.Values, "|") + "`)"
			}
			switch {
			case s.Toggle:
				flags = append(flags, toggle(category, s.Name, usage))
			case s.List:
				flags = append(flags, list(category, s.Name, usage))
			default:
				flags = append(flags, text(category, s.Name, usage))
			}
		}
	}
	return flags
}

func settings(c *cli.Context) map[string]string {
	values := map[string]string{}
	for _, format := range mixbridge.Formats() {
		for _, s := range format.Settings {
			switch {
			case !c.IsSet(s.Name) || s.Toggle && !c.Bool(s.Name):
			case s.List:
				values[s.Name] = strings.Join(c.StringSlice(s.Name), "\n")
			default:
				values[s.Name] = c.String(s.Name)
			}
		}
	}
	return values
}

func frameRateFlag() cli.Flag {
	return text("Target", "frame-rate", "the `RATE` of the picture, such as 24 or 24000/1001; it keeps the running time unless --retime is given")
}

func layoutFlag() cli.Flag {
	return list("Target", "layout", "render to this `LAYOUT`: a name such as 5.1, 0+7+0 or ambix3, or a venue's file")
}

func number(category, name, usage string) cli.Flag {
	return &cli.Float64Flag{Category: category, Name: name, Usage: usage, DefaultText: "unchanged"}
}

func editFlags() []cli.Flag {
	const category = "Edits (a TIME is timecode 01:00:00:00, seconds 3598.5, or 48000samples)"
	return []cli.Flag{
		text(category, "start", "set the `TIME` of the first sample"),
		text(category, "ffoa", "set the `TIME` of the first frame of action"),
		text(category, "trim-start", "cut off what comes before this `TIME`, or before ffoa"),
		text(category, "trim-end", "cut off what comes from this `TIME` on; -2s counts from the end"),
		text(category, "pad-start", "add this `TIME` of silence at the start"),
		text(category, "pad-end", "add this `TIME` of silence at the end"),
		toggle(category, "retime", "play the source's frames at --frame-rate, which changes speed and pitch"),
		text(category, "input-frame-rate", "the `RATE` that the source was made at, where it does not say"),
		&cli.IntFlag{Category: category, Name: "sample-rate", Usage: "convert to this rate in `HZ`", DefaultText: "the source's, if the target has it"},
		number(category, "gain", "change the level by so many `DB`"),
		number(category, "loudness", "set the level to so many `LUFS`"),
		text(category, "title", "set the `TITLE`"),
		text(category, "language", "set the language to a `TAG` such as en or pt-BR"),
	}
}

func safetyFlags() []cli.Flag {
	const category = "Loss and safety"
	return []cli.Flag{
		text(category, "fail-on", "refuse from this `SEVERITY` up: note, rounded, metadata, approximated, dropped (the default), or never"),
		list(category, "allow", "accept losses with this `CODE`; may be repeated"),
		toggle(category, "force", "replace existing output; input is never replaced"),
		&cli.IntFlag{Category: category, Name: "threads", Usage: "compute on at most `N` processors", DefaultText: "all", Action: limitProcessors},
	}
}

// limitProcessors holds decoding, fitting and hashing to --threads too, since
// they size their work by what the runtime allows.
func limitProcessors(_ *cli.Context, n int) error {
	if n < 0 {
		return bridge.BadOptions("--threads is %d, expected 1 or more", n)
	}
	runtime.GOMAXPROCS(min(n, runtime.GOMAXPROCS(0))) // 0 changes nothing
	return nil
}

// conversionFlags are those of every command that makes one output.
func conversionFlags() []cli.Flag {
	return slices.Concat(inputFlags(), editFlags(), safetyFlags(), reportFlags("a JSON or saved report"), []cli.Flag{
		toggle("Loss and safety", "dry-run", "measure every loss and write nothing"),
		toggle("Loss and safety", "verify", "read the output back, and fail on any difference that the report does not explain"),
	})
}

// conversionOptions reads whichever of the flags above a command has.
func conversionOptions(c *cli.Context) (o mixbridge.Options, err error) {
	o = mixbridge.Options{
		Input: decodeOptions(c), Programme: c.String("programme"),
		To: c.String("to"), Profile: c.String("profile"), Settings: settings(c), Layouts: c.StringSlice("layout"),
		TrimStart: c.String("trim-start"), TrimEnd: c.String("trim-end"), PadStart: c.String("pad-start"), PadEnd: c.String("pad-end"),
		Retime: c.Bool("retime"), SampleRate: c.Int("sample-rate"), Gain: c.Float64("gain"), Loudness: c.Float64("loudness"),
		Start: c.String("start"), FFOA: c.String("ffoa"), Title: c.String("title"), Language: c.String("language"),
		DryRun: c.Bool("dry-run"), Force: c.Bool("force"), Verify: c.Bool("verify"), Threads: c.Int("threads"),
		Checksums: (c.Bool("json") || c.IsSet("report")) && !c.Bool("no-checksums"),
	}
	for _, codes := range c.StringSlice("allow") {
		for code := range strings.SplitSeq(codes, ",") {
			o.Allow = append(o.Allow, bridge.Code(code))
		}
	}
	for name, rate := range map[string]*bridge.Rate{"frame-rate": &o.FrameRate, "input-frame-rate": &o.InputFrameRate} {
		if *rate, err = bridge.ParseRate(c.String(name)); err != nil && c.IsSet(name) {
			return o, bridge.BadOptions("--%s: %w", name, err)
		}
	}
	if c.IsSet("loudness") && o.Loudness == 0 {
		return o, bridge.BadOptions("--loudness is 0, expected a level below that, such as -23")
	}
	if word := c.String("fail-on"); c.IsSet("fail-on") {
		if word == "none" {
			word = bridge.Never.String()
		}
		if o.FailOn.UnmarshalText([]byte(word)) != nil {
			return o, bridge.BadOptions("--fail-on: %s", suggest.Unknown(word, "a severity", flagValues()["fail-on"]))
		}
	}
	o.Time, err = sourceDate()
	return o, err
}

// sourceDate reads SOURCE_DATE_EPOCH, the convention for repeatable output.
func sourceDate() (time.Time, error) {
	value := os.Getenv("SOURCE_DATE_EPOCH")
	if value == "" {
		return time.Time{}, nil
	}
	seconds, err := strconv.ParseUint(value, 10, 36)
	if err != nil {
		return time.Time{}, bridge.BadOptions("SOURCE_DATE_EPOCH is %q, expected whole seconds since 1970", value)
	}
	return time.Unix(int64(seconds), 0), nil
}
