package batch

import (
	"errors"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/stage"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// A kind is what a file is, taken alone.
type kind int

const (
	otherFile    kind = iota
	wholeMaster       // ADM, IAB, or any other MXF
	playlist          // the main file of an RPL, DAMF or DML set
	packageIndex      // an asset map, packing list or playlist of a DCP
	imfPlaylist
	monoWAV
	wideWAV
	brokenWAV
	companion  // named like a part of an RPL or DAMF set
	otherSound // sound, or what may hold it, in a form that cannot be read
)

// A file is one entry of an input folder.
type file struct {
	path   string // from the input folder, with forward slashes
	kind   kind
	format string
}

func (f file) plainWAV() bool { return f.kind == monoWAV || f.kind == wideWAV || f.kind == brokenWAV }

func (f file) maySound() bool { return f.plainWAV() || f.kind == otherSound || f.kind == wholeMaster }

func (f file) extension() string { return strings.ToLower(path.Ext(f.path)) }

var (
	// playlistFormats names the format of a playlist that is too damaged to know.
	playlistFormats = map[string]string{".rpl": rplFormat, ".atmos": damfFormat, ".dml": dmlFormat}
	damfCompanion   = regexp.MustCompile(`(?i)\.atmos\.(audio|metadata|dbmd)$`)
	soundExtensions = strings.Fields(`.aac .aaf .ac3 .ac4 .aif .aifc .aiff .amb .ape .au .avi .caf .dff .dsf .dts .dtshd .eac3 .ec3 .flac .iamf
		.m4a .mhas .mka .mkv .mlp .mov .mp2 .mp3 .mp4 .oga .ogg .omf .opus .pcm .sd2 .thd .w64 .webm .wma .wv .7z .gz .rar .tar .tgz .zip`)
	soundStart = regexp.MustCompile(`(?s)^(FORM....AIF|fLaC|OggS|caff|riff|ID3|wvpk|\.snd|DSD |.{4}ftyp)`)
)

// isLitter tells what operating systems and mixbridge itself leave lying about.
func isLitter(name string) bool {
	return strings.HasPrefix(name, "._") || stage.IsWorkFolder(name) || slices.Contains([]string{
		stateFolder, ".ds_store", "thumbs.db", "desktop.ini", "__macosx", ".appledouble", ".spotlight-v100", ".fseventsd",
		".trashes", ".temporaryitems", "$recycle.bin", "system volume information", "lost+found", "@eadir",
	}, strings.ToLower(name))
}

// classify goes by content. Only where that says nothing does it go by the
// name, so that a master with a ruined start is not taken for a stray file.
func classify(name, onDisk string) file {
	f, head := file{path: name}, readStart(onDisk, 16)
	// Most files of a collection are the WAV files of sets. Asking every format
	// about each would take longer than all the rest of a rerun.
	if riff.Sniff(head) && !adm.Format.Detect(bridge.Input{Path: onDisk, Head: head}) {
		return file{name, wavKind(onDisk), wavFormat}
	}
	format, err := mixbridge.Detect(onDisk)
	switch f.format = format.Name; f.format {
	case "":
		f.guess(head, err)
	case rplFormat, damfFormat, dmlFormat:
		f.kind = playlist
	case dcpFormat:
		head := readStart(onDisk, bridge.HeadSize)
		if f.kind = packageIndex; xmldoc.RootName(head) == "CompositionPlaylist" && strings.Contains(string(head), "/2067-3/") {
			f.kind = imfPlaylist
		}
	default:
		f.kind = wholeMaster
	}
	return f
}

func (f *file) guess(head []byte, why error) {
	switch extension := f.extension(); {
	case playlistFormats[extension] != "":
		f.kind, f.format = playlist, playlistFormats[extension]
	case slices.Contains(riff.Extensions, extension):
		f.kind = brokenWAV
	case extension == ".prm" || damfCompanion.MatchString(f.path):
		f.kind = companion
	case strings.TrimSuffix(strings.ToLower(path.Base(f.path)), ".xml") == "assetmap":
		f.kind = packageIndex
	case soundStart.Match(head) || slices.Contains(soundExtensions, extension):
		f.kind = otherSound
	// What cannot be read at all may be anything. Converting it says why not.
	case extension == ".mxf" || extension == ".iab" || !errors.Is(why, bridge.ErrUnsupported):
		f.kind = wholeMaster
	}
}

func wavKind(onDisk string) kind {
	source, err := os.Open(onDisk)
	if err != nil {
		return brokenWAV
	}
	defer source.Close() //nolint:errcheck // it was only read
	info, err := source.Stat()
	if err != nil {
		return brokenWAV
	}
	index, _ := riff.Open(source, info.Size()) // a damaged file still has an index
	if index == nil {
		return brokenWAV
	}
	switch sound, _ := index.Sound(); sound.Channels {
	case 0:
		return brokenWAV
	case 1:
		return monoWAV
	}
	return wideWAV
}

// readStart returns what it can of the first bytes of an ordinary file.
func readStart(onDisk string, most int64) []byte {
	if info, err := os.Stat(onDisk); err != nil || !info.Mode().IsRegular() {
		return nil // opening a pipe would hang
	}
	source, err := os.Open(onDisk)
	if err != nil {
		return nil
	}
	defer source.Close() //nolint:errcheck // it was only read
	start, _ := io.ReadAll(io.LimitReader(source, most))
	return start
}
