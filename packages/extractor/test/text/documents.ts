/** The same three cues in each format. */
export const rows = [
  [1, 2.5, 'Où est le café ?\n“À côté” – 5 €'],
  [3.25, 4, '1984'],
  [3725.12, 3727, 'Ça va, œuf'],
];

export const documents = {
  subrip: `1
00:00:01,000 --> 00:00:02,500
Où est le café ?
<i>“À côté”</i> – 5 €

2
00:00:03,250 --> 00:00:04,000
1984

3
01:02:05,120 --> 01:02:07,000
{\\an8}Ça va, <font color="red">œuf</font>
`,
  webvtt: `WEBVTT

STYLE
::cue(.a) {
  color: red;
}

NOTE a remark

intro
00:00:01.000 --> 00:00:02.500 line:10% align:left
<v Zoé>Où est le café ?
<c.a>“À côté”</c> – 5 €

2
00:00:03.250 --> 00:00:04.000
1984

01:02:05.120 --> 01:02:07.000
Ça va, <ruby>œuf<rt>egg</rt></ruby>
`,
  ssa: `[Script Info]
PlayResX: 640
PlayResY: 360

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, Bold, Alignment, MarginV
Style: Défaut,Arial,18,&H0000FFFF,-1,2,36

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Dialogue: 0,0:00:01.000,0:00:02.500,Défaut,,0,0,0,,Où est le café ?\\N{\\i1\\c&HFF&}“À côté”{\\r} – 5 €
Dialogue: 0,0:00:03.250,0:00:04.000,Défaut,,0,0,0,,1984
Dialogue: 1,1:02:05.120,1:02:07.000,Défaut,,0,0,0,,{\\pos(64,36)}Ça va, œuf
`,
  ttml: `<?xml version="1.0" encoding="UTF-8"?>
<tt xmlns="http://www.w3.org/ns/ttml" xmlns:tts="http://www.w3.org/ns/ttml#styling">
<head><layout><region xml:id="r" tts:origin="10% 80%" tts:extent="80% 15%"/></layout></head>
<body region="r"><div>
<p begin="00:00:01.000" end="00:00:02.500">Où est le café ?<br/>
<span tts:fontStyle="italic" tts:color="rgb(1,2,3)">“À côté”</span> – 5 €</p>
<p begin="3.25s" dur="0.75s">1984</p>
<p begin="01:02:05.120" end="01:02:07.000">Ça va, œuf</p>
</div></body>
</tt>
`,
};
