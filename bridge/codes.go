package bridge

import "slices"

// A Code names a kind of loss. Codes are stable: programs may depend on them.
type Code string

// The loss codes. [Code.Kind] describes each.
const (
	InputRepaired    Code = "input.repaired"
	InputAssumed     Code = "input.assumed"
	FrameRateAssumed Code = "frame-rate.assumed"
	MetadataSet      Code = "metadata.set"
	BedPadded        Code = "bed.padded"
	TrackSilent      Code = "track.silent"
	OutputNote       Code = "output.note"
	ProfileChosen    Code = "profile.chosen"
	Joined           Code = "edit.joined"
	Padded           Code = "edit.padded"

	PositionRounded  Code = "position.rounded"
	SizeRounded      Code = "size.rounded"
	GainRounded      Code = "gain.rounded"
	ParameterRounded Code = "parameter.rounded"
	TimingRounded    Code = "timing.rounded"
	LengthPadded     Code = "length.padded"
	StartRounded     Code = "start.rounded"
	FFOARounded      Code = "ffoa.rounded"
	AudioRounded     Code = "audio.rounded"

	TitleLost        Code = "title.lost"
	LanguageLost     Code = "language.lost"
	NameLost         Code = "name.lost"
	NameChanged      Code = "name.changed"
	ContentLost      Code = "content.lost"
	StartLost        Code = "start.lost"
	FrameRateLost    Code = "frame-rate.lost"
	FrameRateChanged Code = "frame-rate.changed"
	FFOALost         Code = "ffoa.lost"
	PlaybackLost     Code = "playback.lost"
	HeadphonesLost   Code = "headphones.lost"
	ImportanceLost   Code = "importance.lost"
	ScreenLost       Code = "screen.lost"
	ShowLost         Code = "show.lost"
	ExtraLost        Code = "extra.lost"
	StructureLost    Code = "structure.lost"
	SlotShared       Code = "object.slot-shared"

	PositionConverted   Code = "position.converted"
	PositionBelowFloor  Code = "position.below-floor"
	PositionOutside     Code = "position.outside-room"
	RampSampled         Code = "ramp.sampled"
	SizeApproximated    Code = "size.approximated"
	DiffuseApproximated Code = "diffuse.approximated"
	SnapApproximated    Code = "snap.approximated"
	ZoneApproximated    Code = "zone.approximated"
	DivergenceSplit     Code = "divergence.split"
	DivergenceWidened   Code = "divergence.widened"
	SlotHandover        Code = "object.slot-handover"
	ScreenFixed         Code = "screen.fixed"
	GainApplied         Code = "gain.applied"
	GapSilenced         Code = "gap.silenced"
	BedMerged           Code = "bed.merged"
	SpeakerMoved        Code = "bed.speaker-moved"
	ChannelToObject     Code = "bed.channel-to-object"
	FieldRendered       Code = "field.rendered"
	ObjectRendered      Code = "object.rendered"
	MixRendered         Code = "mix.rendered"
	RenderIgnored       Code = "render.ignored"
	LFESpread           Code = "lfe.spread"
	GainChanged         Code = "gain.changed"
	AudioResampled      Code = "audio.resampled"
	AudioRetimed        Code = "audio.retimed"
	InputApproximated   Code = "input.approximated"

	ProgrammeLeftOut   Code = "programme.left-out"
	AlternativeLeftOut Code = "alternative.left-out"
	ElementUnplayed    Code = "element.unplayed"
	ContentUnsupported Code = "content.unsupported"
	TrackUnused        Code = "track.unused"
	AudioClipped       Code = "audio.clipped"
	Trimmed            Code = "edit.trimmed"
	RenderOmitted      Code = "render.omitted"
	ParameterIgnored   Code = "parameter.ignored"
	InputDamaged       Code = "input.damaged"
)

// A LossKind describes a code.
type LossKind struct {
	Code     Code
	Severity Severity
	Unit     Unit // empty if the loss has no measure
	Summary  string
	Hint     string
}

var lossKinds = []LossKind{
	{InputRepaired, Note, "", "The source breaks a rule of its format, and was read as its writer must have meant it.", ""},
	{InputAssumed, Note, "", "The source leaves something open, so a reading was assumed.", ""},
	{FrameRateAssumed, Note, "", "The source states no frame rate, so one was assumed.", "Pass --frame-rate to match the picture."},
	{MetadataSet, Note, "", "Description was set on request.", ""},
	{BedPadded, Note, "", "Silent channels were added to make a bed that the target accepts.", ""},
	{TrackSilent, Note, "", "Tracks that nothing plays, and that are silent, were left out.", ""},
	{OutputNote, Note, "", "There is something to know about the output.", ""},
	{ProfileChosen, Note, "", "The format's usual profile would have changed the mix, so another was chosen.", ""},
	{Joined, Note, "", "Masters were joined end to end.", ""},
	{Padded, Note, UnitSamples, "Silence was added on request.", ""},

	{PositionRounded, Rounded, UnitRoom, "Positions were rounded to the target's codes.", ""},
	{SizeRounded, Rounded, UnitRoom, "Sizes were rounded to the target's codes.", ""},
	{GainRounded, Rounded, UnitDB, "Gains were rounded to the target's codes.", ""},
	{ParameterRounded, Rounded, UnitRatio, "Values were rounded to the target's codes.", ""},
	{TimingRounded, Rounded, UnitSamples, "Changes of state were moved by at most one of the target's steps in time; a state shorter than a step may be passed over.", ""},
	{LengthPadded, Rounded, UnitSamples, "Silence was added at the end.", ""},
	{StartRounded, Rounded, UnitSamples, "The start time was rounded to a whole frame.", ""},
	{FFOARounded, Rounded, UnitSamples, "The first frame of action was rounded to the target's resolution.", ""},
	{AudioRounded, Rounded, UnitDBFS, "Samples were rounded to the target's word length.", ""},

	{TitleLost, MetadataLost, "", "The target has no place for the title.", ""},
	{LanguageLost, MetadataLost, "", "The target has no place for the language.", ""},
	{NameLost, MetadataLost, "", "The target has no place for the names of beds and objects.", "Keep this report: it maps each name to its track."},
	{NameChanged, MetadataLost, "", "Names were changed to suit the target.", ""},
	{ContentLost, MetadataLost, "", "The target has no place for stem groups or kinds of content.", ""},
	{StartLost, MetadataLost, "", "The target has no place for the start time.", ""},
	{FrameRateLost, MetadataLost, "", "The target has no place for the frame rate.", ""},
	{FrameRateChanged, MetadataLost, "", "The frame rate was changed; the samples and the running time were not.", ""},
	{FFOALost, MetadataLost, "", "The target has no place for the first frame of action.", ""},
	{PlaybackLost, MetadataLost, "", "The target has no place for Dolby's downmix and trim settings.", ""},
	{HeadphonesLost, MetadataLost, "", "The target has no place for headphone settings.", ""},
	{ImportanceLost, MetadataLost, UnitRatio, "The target has no place for importance.", ""},
	{ScreenLost, MetadataLost, "", "The target has no place for the reference screen.", ""},
	{ShowLost, MetadataLost, "", "The target has no place for the show's pictures, subtitles and credits.", ""},
	{ExtraLost, MetadataLost, "", "Data of the source's own format was left out.", "Keep the source, or convert to its own format."},
	{StructureLost, MetadataLost, "", "The source's grouping of its elements was flattened.", ""},
	{SlotShared, MetadataLost, "", "Objects that never sound together share a slot in the target.", ""},

	{PositionConverted, Approximated, "", "Polar positions and sizes were converted to Cartesian ones by ITU-R BS.2127, and pan by another law.", "Listen to the result, above all on 7.1 speakers or more."},
	{PositionBelowFloor, Approximated, UnitRoom, "Positions below ear level were raised to it.", ""},
	{PositionOutside, Approximated, UnitRoom, "Positions outside the room were moved to its walls.", ""},
	{RampSampled, Approximated, UnitRoom, "Long ramps were cut into short steps along their path, where some renderers would cross-fade between the two ends.", ""},
	{SizeApproximated, Approximated, UnitRoom, "Sizes were reduced to what the target holds.", ""},
	{DiffuseApproximated, Approximated, UnitRatio, "Partial diffuseness became all or nothing.", ""},
	{SnapApproximated, Approximated, "", "The target cannot limit the distance of a snap, so objects snap wherever a speaker of a 7.1.4 room is in range.", ""},
	{ZoneApproximated, Approximated, UnitRatio, "Zones became the nearest pattern that the target holds.", ""},
	{DivergenceSplit, Approximated, "", "Objects with divergence became three objects each.", ""},
	{DivergenceWidened, Approximated, UnitRatio, "Divergence became size, since the target has no room for more objects.", ""},
	{SlotHandover, Approximated, "", "Objects follow each other so closely in a shared slot that a renderer may play a few milliseconds of one from the place of the other.", ""},
	{ScreenFixed, Approximated, UnitRoom, "Positions that follow the screen were fixed where the reference screen puts them.", ""},
	{GainApplied, Approximated, UnitRatio, "Gains that the target cannot hold were applied to the audio.", ""},
	{GapSilenced, Approximated, UnitDBFS, "Audio that the source stores but does not play was silenced.", ""},
	{BedMerged, Approximated, "", "Bed channels were summed into one.", ""},
	{SpeakerMoved, Approximated, "", "Bed channels feed the nearest speaker that the target has.", ""},
	{ChannelToObject, Approximated, "", "Bed channels that the target's bed cannot hold became fixed objects.", ""},
	{FieldRendered, Approximated, "", "Sound fields were decoded into the bed, since the target has none.", ""},
	{ObjectRendered, Approximated, "", "The least important objects were rendered into the bed, since the target has no slot left for them.", ""},
	{MixRendered, Approximated, "", "The mix was rendered to fixed feeds by ITU-R BS.2127.", ""},
	{RenderIgnored, Approximated, "", "The render has no use for some parameters.", ""},
	{LFESpread, Approximated, "", "The venue's file names no subwoofer, so the LFE channel plays from all of its speakers.", "Name the subwoofer in the file: SubwooferChannel in an IEM decoder, a direct output in SpatGRIS."},
	{GainChanged, Approximated, UnitDB, "The level of the whole mix was changed on request.", ""},
	{AudioResampled, Approximated, "", "The sample rate was converted, which keeps the sound up to 20 kHz if both rates allow that.", ""},
	{AudioRetimed, Approximated, UnitCents, "The mix was played at another speed to keep its frames, which changes its pitch.", ""},
	{InputApproximated, Approximated, "", "The source says something that the scene can only approach.", ""},

	{ProgrammeLeftOut, Dropped, "", "The target holds one programme, so the others were left out.", "Choose with --programme."},
	{AlternativeLeftOut, Dropped, "", "The target holds one of each set of alternatives, so the others were left out.", "Choose with --programme."},
	{ElementUnplayed, Dropped, "", "Elements that no programme plays were left out.", ""},
	{ContentUnsupported, Dropped, "", "Content that mixbridge cannot convert was left out.", ""},
	{TrackUnused, Dropped, UnitDBFS, "Tracks that nothing plays, but that hold sound, were left out.", ""},
	{AudioClipped, Dropped, UnitDB, "Samples beyond full scale were clipped.", ""},
	{Trimmed, Dropped, UnitSamples, "Part of the master was cut off.", ""},
	{RenderOmitted, Dropped, "", "The chosen layout has no output for some of the sound.", ""},
	{ParameterIgnored, Dropped, "", "Parameters that may be heard were ignored.", ""},
	{InputDamaged, Dropped, "", "Parts of the source are damaged, and were left out or silenced.", ""},
}

// LossKinds returns every kind of loss, the mildest first.
func LossKinds() []LossKind { return slices.Clone(lossKinds) }

// Kind describes c. A code that this package does not declare, such as one
// from a format defined elsewhere, counts as Dropped.
func (c Code) Kind() LossKind {
	for _, k := range lossKinds {
		if k.Code == c {
			return k
		}
	}
	return LossKind{Code: c, Severity: Dropped, Summary: string(c)}
}
