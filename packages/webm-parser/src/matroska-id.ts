/** The ids of Matroska and WebM elements, under their names in RFC 9559. Deprecated and rare ones are left out. */
export const MatroskaId = {
  // Anywhere
  Void: 0xec,
  CRC32: 0xbf,
  // At the top level
  EBML: 0x1a45dfa3,
  Segment: 0x18538067,
  // In EBML
  EBMLVersion: 0x4286,
  EBMLReadVersion: 0x42f7,
  EBMLMaxIDLength: 0x42f2,
  EBMLMaxSizeLength: 0x42f3,
  DocType: 0x4282,
  DocTypeVersion: 0x4287,
  DocTypeReadVersion: 0x4285,
  // In Segment
  SeekHead: 0x114d9b74,
  Info: 0x1549a966,
  Tracks: 0x1654ae6b,
  Cluster: 0x1f43b675,
  Cues: 0x1c53bb6b,
  Attachments: 0x1941a469,
  Chapters: 0x1043a770,
  Tags: 0x1254c367,
  // In SeekHead
  Seek: 0x4dbb,
  // In Seek
  SeekID: 0x53ab,
  SeekPosition: 0x53ac,
  // In Info
  SegmentUUID: 0x73a4,
  TimestampScale: 0x2ad7b1,
  Duration: 0x4489,
  DateUTC: 0x4461,
  Title: 0x7ba9,
  MuxingApp: 0x4d80,
  WritingApp: 0x5741,
  // In Cluster
  Timestamp: 0xe7,
  Position: 0xa7,
  PrevSize: 0xab,
  SimpleBlock: 0xa3,
  BlockGroup: 0xa0,
  // In BlockGroup
  Block: 0xa1,
  BlockAdditions: 0x75a1,
  BlockDuration: 0x9b,
  ReferencePriority: 0xfa,
  ReferenceBlock: 0xfb,
  CodecState: 0xa4,
  DiscardPadding: 0x75a2,
  // In BlockAdditions
  BlockMore: 0xa6,
  // In BlockMore
  BlockAdditional: 0xa5,
  BlockAddID: 0xee,
  // In Tracks
  TrackEntry: 0xae,
  // In TrackEntry
  TrackNumber: 0xd7,
  TrackUID: 0x73c5,
  TrackType: 0x83,
  FlagEnabled: 0xb9,
  FlagDefault: 0x88,
  FlagForced: 0x55aa,
  FlagHearingImpaired: 0x55ab,
  FlagVisualImpaired: 0x55ac,
  FlagTextDescriptions: 0x55ad,
  FlagOriginal: 0x55ae,
  FlagCommentary: 0x55af,
  FlagLacing: 0x9c,
  DefaultDuration: 0x23e383,
  MaxBlockAdditionID: 0x55ee,
  BlockAdditionMapping: 0x41e4,
  Name: 0x536e,
  Language: 0x22b59c,
  LanguageBCP47: 0x22b59d,
  CodecID: 0x86,
  CodecPrivate: 0x63a2,
  CodecName: 0x258688,
  CodecDelay: 0x56aa,
  SeekPreRoll: 0x56bb,
  Video: 0xe0,
  Audio: 0xe1,
  ContentEncodings: 0x6d80,
  // In BlockAdditionMapping
  BlockAddIDValue: 0x41f0,
  BlockAddIDName: 0x41a4,
  BlockAddIDType: 0x41e7,
  BlockAddIDExtraData: 0x41ed,
  // In Video
  FlagInterlaced: 0x9a,
  FieldOrder: 0x9d,
  StereoMode: 0x53b8,
  AlphaMode: 0x53c0,
  PixelWidth: 0xb0,
  PixelHeight: 0xba,
  PixelCropBottom: 0x54aa,
  PixelCropTop: 0x54bb,
  PixelCropLeft: 0x54cc,
  PixelCropRight: 0x54dd,
  DisplayWidth: 0x54b0,
  DisplayHeight: 0x54ba,
  DisplayUnit: 0x54b2,
  Colour: 0x55b0,
  Projection: 0x7670,
  // In Colour
  MatrixCoefficients: 0x55b1,
  BitsPerChannel: 0x55b2,
  ChromaSubsamplingHorz: 0x55b3,
  ChromaSubsamplingVert: 0x55b4,
  ChromaSitingHorz: 0x55b7,
  ChromaSitingVert: 0x55b8,
  Range: 0x55b9,
  TransferCharacteristics: 0x55ba,
  Primaries: 0x55bb,
  MaxCLL: 0x55bc,
  MaxFALL: 0x55bd,
  MasteringMetadata: 0x55d0,
  // In Projection
  ProjectionType: 0x7671,
  ProjectionPrivate: 0x7672,
  ProjectionPoseYaw: 0x7673,
  ProjectionPosePitch: 0x7674,
  ProjectionPoseRoll: 0x7675,
  // In Audio
  SamplingFrequency: 0xb5,
  OutputSamplingFrequency: 0x78b5,
  Channels: 0x9f,
  BitDepth: 0x6264,
  // In ContentEncodings
  ContentEncoding: 0x6240,
  // In ContentEncoding
  ContentEncodingOrder: 0x5031,
  ContentEncodingScope: 0x5032,
  ContentEncodingType: 0x5033,
  ContentCompression: 0x5034,
  ContentEncryption: 0x5035,
  // In ContentCompression
  ContentCompAlgo: 0x4254,
  ContentCompSettings: 0x4255,
  // In ContentEncryption
  ContentEncAlgo: 0x47e1,
  ContentEncKeyID: 0x47e2,
  ContentEncAESSettings: 0x47e7,
  // In ContentEncAESSettings
  AESSettingsCipherMode: 0x47e8,
  // In Cues
  CuePoint: 0xbb,
  // In CuePoint
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  // In CueTrackPositions
  CueTrack: 0xf7,
  CueClusterPosition: 0xf1,
  CueRelativePosition: 0xf0,
  CueDuration: 0xb2,
  CueBlockNumber: 0x5378,
  // In Attachments
  AttachedFile: 0x61a7,
  // In AttachedFile
  FileDescription: 0x467e,
  FileName: 0x466e,
  FileMediaType: 0x4660,
  FileData: 0x465c,
  FileUID: 0x46ae,
  // In Chapters
  EditionEntry: 0x45b9,
  // In EditionEntry
  EditionUID: 0x45bc,
  EditionFlagHidden: 0x45bd,
  EditionFlagDefault: 0x45db,
  EditionFlagOrdered: 0x45dd,
  // In EditionEntry, and in itself
  ChapterAtom: 0xb6,
  // In ChapterAtom
  ChapterUID: 0x73c4,
  ChapterTimeStart: 0x91,
  ChapterTimeEnd: 0x92,
  ChapterFlagHidden: 0x98,
  ChapterFlagEnabled: 0x4598,
  ChapterSegmentUUID: 0x6e67,
  ChapterDisplay: 0x80,
  // In ChapterDisplay
  ChapString: 0x85,
  ChapLanguage: 0x437c,
  ChapLanguageBCP47: 0x437d,
  // In Tags
  Tag: 0x7373,
  // In Tag
  Targets: 0x63c0,
  // In Targets
  TargetTypeValue: 0x68ca,
  TargetType: 0x63ca,
  TagTrackUID: 0x63c5,
  TagEditionUID: 0x63c9,
  TagChapterUID: 0x63c4,
  TagAttachmentUID: 0x63c6,
  // In Tag, and in itself
  SimpleTag: 0x67c8,
  // In SimpleTag
  TagName: 0x45a3,
  TagLanguage: 0x447a,
  TagDefault: 0x4484,
  TagString: 0x4487,
  TagBinary: 0x4485,
} as const;
