package mxf

// An item is a property of a local set.
type item struct {
	name string
	tag  uint16 // dynamic where each file's primer assigns one
	ul   UL
}

const dynamic = 0

func define(name string, tag uint16, ul string) item { return item{name, tag, label(ul)} }

// Items of the structural sets (ST 377).
var (
	itemInstance = define("InstanceUID", 0x3c0a, "01010101.01011502.00000000")

	itemLastModified    = define("LastModifiedDate", 0x3b02, "01010102.07020110.02040000")
	itemVersion         = define("Version", 0x3b05, "01010102.03010201.05000000")
	itemModelVersion    = define("ObjectModelVersion", 0x3b07, "01010102.03010201.04000000")
	itemPrimaryPackage  = define("PrimaryPackage", 0x3b08, "01010104.06010104.01080000")
	itemIdentifications = define("Identifications", 0x3b06, "01010102.06010104.06040000")
	itemContentStorage  = define("ContentStorage", 0x3b03, "01010102.06010104.02010000")
	itemPattern         = define("OperationalPattern", 0x3b09, "01010105.01020203.00000000")
	itemContainers      = define("EssenceContainers", 0x3b0a, "01010105.01020210.02010000")
	itemSchemes         = define("DMSchemes", 0x3b0b, "01010105.01020210.02020000")
	itemConformsTo      = define("ConformsToSpecifications", dynamic, "0101010e.01020210.02040000")

	itemGeneration     = define("ThisGenerationUID", 0x3c09, "01010102.05200701.01000000")
	itemCompany        = define("CompanyName", 0x3c01, "01010102.05200701.02010000")
	itemProduct        = define("ProductName", 0x3c02, "01010102.05200701.03010000")
	itemProductVersion = define("ProductVersion", 0x3c03, "01010102.05200701.04000000")
	itemVersionString  = define("VersionString", 0x3c04, "01010102.05200701.05010000")
	itemProductID      = define("ProductUID", 0x3c05, "01010102.05200701.07000000")
	itemModification   = define("ModificationDate", 0x3c06, "01010102.07020110.02030000")
	itemToolkitVersion = define("ToolkitVersion", 0x3c07, "01010102.05200701.0a000000")

	itemPackages      = define("Packages", 0x1901, "01010102.06010104.05010000")
	itemContainerData = define("EssenceContainerData", 0x1902, "01010102.06010104.05020000")
	itemLinkedPackage = define("LinkedPackageUID", 0x2701, "01010102.06010106.01000000")
	itemIndexSID      = define("IndexSID", 0x3f06, "01010104.01030405.00000000")
	itemBodySID       = define("BodySID", 0x3f07, "01010104.01030404.00000000")

	itemPackageID       = define("PackageUID", 0x4401, "01010101.01011510.00000000")
	itemPackageName     = define("Name", 0x4402, "01010101.01030302.01000000")
	itemPackageCreated  = define("PackageCreationDate", 0x4405, "01010102.07020110.01030000")
	itemPackageModified = define("PackageModifiedDate", 0x4404, "01010102.07020110.02050000")
	itemTracks          = define("Tracks", 0x4403, "01010102.06010104.06050000")
	itemDescriptor      = define("Descriptor", 0x4701, "01010102.06010104.02030000")

	itemTrackID     = define("TrackID", 0x4801, "01010102.01070101.00000000")
	itemTrackNumber = define("TrackNumber", 0x4804, "01010102.01040103.00000000")
	itemTrackName   = define("TrackName", 0x4802, "01010102.01070102.01000000")
	itemSequence    = define("Sequence", 0x4803, "01010102.06010104.02040000")
	itemEditRate    = define("EditRate", 0x4b01, "01010102.05300405.00000000")
	itemOrigin      = define("Origin", 0x4b02, "01010102.07020103.01030000")

	itemDefinition    = define("DataDefinition", 0x0201, "01010102.04070100.00000000")
	itemDuration      = define("Duration", 0x0202, "01010102.07020201.01030000")
	itemComponents    = define("StructuralComponents", 0x1001, "01010102.06010104.06090000")
	itemTimecodeBase  = define("RoundedTimecodeBase", 0x1502, "01010102.04040101.02060000")
	itemTimecodeStart = define("StartTimecode", 0x1501, "01010102.07020103.01050000")
	itemDropFrame     = define("DropFrame", 0x1503, "01010101.04040101.05000000")
	itemStartPosition = define("StartPosition", 0x1201, "01010102.07020103.01040000")
	itemSourcePackage = define("SourcePackageID", 0x1101, "01010102.06010103.01000000")
	itemSourceTrack   = define("SourceTrackID", 0x1102, "01010102.06010103.02000000")
	itemEventComment  = define("EventComment", 0x0602, "01010102.05300404.01000000")
	itemFramework     = define("DMFramework", 0x6101, "01010105.06010104.020c0000")
)

// Items common to descriptors, and those of sound descriptors.
var (
	itemSubDescriptors    = define("SubDescriptors", dynamic, "01010109.06010104.06100000")
	itemLinkedTrack       = define("LinkedTrackID", 0x3006, "01010105.06010103.05000000")
	itemSampleRate        = define("SampleRate", 0x3001, "01010101.04060101.00000000")
	itemContainerDuration = define("ContainerDuration", 0x3002, "01010101.04060102.00000000")
	itemContainer         = define("EssenceContainer", 0x3004, "01010102.06010104.01020000")

	itemAudioRate         = define("AudioSamplingRate", 0x3d03, "01010105.04020301.01010000")
	itemLocked            = define("Locked", 0x3d02, "01010104.04020301.04000000")
	itemChannelCount      = define("ChannelCount", 0x3d07, "01010105.04020101.04000000")
	itemQuantization      = define("QuantizationBits", 0x3d01, "01010104.04020303.04000000")
	itemSoundCoding       = define("SoundEssenceCoding", 0x3d06, "01010102.04020402.00000000")
	itemBlockAlign        = define("BlockAlign", 0x3d0a, "01010105.04020302.01000000")
	itemChannelAssignment = define("ChannelAssignment", 0x3d32, "01010107.04020101.05000000")

	itemStoredHeight = define("StoredHeight", 0x3202, "01010101.04010502.01000000")
	itemStoredWidth  = define("StoredWidth", 0x3203, "01010101.04010502.02000000")

	itemKeyID = define("CryptographicKeyID", dynamic, "01010109.02090301.02000000")
)
