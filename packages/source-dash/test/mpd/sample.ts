/** A manifest with one of nearly everything. */
export const SAMPLE = `<?xml version="1.0" encoding="UTF-8"?>
<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" xmlns:cenc="urn:mpeg:cenc:2013" type="dynamic"
  availabilityStartTime="2024-01-01T01:00:00+01:00" publishTime="2024-01-01T00:00:01.5" minimumUpdatePeriod="PT2S"
  timeShiftBufferDepth="PT1M" suggestedPresentationDelay="PT6.5S">
  <ProgramInformation><Title>Café</Title></ProgramInformation>
  <Location serviceLocation="x">next.mpd?a=1&amp;b=2</Location>
  <BaseURL serviceLocation="x" dvb:priority="2" dvb:weight="7">https://x.test/</BaseURL>
  <BaseURL>https://y.test/</BaseURL>
  <ContentSteering defaultServiceLocation="x y" queryBeforeStart="true">/steer</ContentSteering>
  <ServiceDescription><Latency target="3000" max="5000" referenceId="7"/><PlaybackRate min="0.96" max="1.04"/></ServiceDescription>
  <ContentProtection refId="c" schemeIdUri="urn:uuid:E2719D58-A985-B3C9-781A-B030AF78D30E">
    <cenc:pssh>AQ&#160;ID</cenc:pssh><dashif:Laurl>licence</dashif:Laurl>
  </ContentProtection>
  <Period id="p" start="PT10S">
    <BaseURL>p/</BaseURL>
    <EventStream schemeIdUri="urn:e" timescale="10" presentationTimeOffset="10">
      <Event id="3" presentationTime="40"><a:b c="&lt;"><S d="1"/></a:b></Event>
      <Event id="1" presentationTime="20" duration="5">é &amp; <![CDATA[<x>]]></Event>
      <Event id="2" presentationTime="30" contentEncoding="base64" messageData="aGk="/>
    </EventStream>
    <AdaptationSet id="1" mimeType="video/mp4" codecs="avc1.64001f" frameRate="30000/1001" width="640" lang="fr">
      <Label>Français</Label>
      <Role schemeIdUri="urn:mpeg:dash:role:2011" value="main"/>
      <Accessibility schemeIdUri="urn:scte:dash:cc:cea-608:2015" value="CC1=eng;CC3=deu"/>
      <Accessibility schemeIdUri="urn:scte:dash:cc:cea-708:2015" value="2=lang:spa,war:1"/>
      <SupplementalProperty schemeIdUri="urn:mpeg:dash:adaptation-set-switching:2016" value="4, 5"/>
      <SupplementalProperty schemeIdUri="urn:mpeg:dash:period-connectivity:2015" value="o"/>
      <EssentialProperty schemeIdUri="urn:mpeg:mpegB:cicp:TransferCharacteristics" value="16"/>
      <InbandEventStream schemeIdUri="urn:i"/>
      <ContentProtection ref="c" cenc:default_KID="00112233-4455-6677-8899-AABBCCDDEEFF"/>
      <ProducerReferenceTime id="7" wallClockTime="2024-01-01T00:00:11Z" presentationTime="2000"/>
      <SegmentTemplate timescale="1000" presentationTimeOffset="1000" initialization="i.mp4" media="$Time$.m4s">
        <SegmentTimeline><S t="1000" d="2000" r="3"/><S d="1500"/></SegmentTimeline>
      </SegmentTemplate>
      <Representation id="v" bandwidth="500000" width="320" height="180" sar="4:3"/>
    </AdaptationSet>
    <AdaptationSet mimeType="image/jpeg">
      <EssentialProperty schemeIdUri="http://dashif.org/guidelines/trickmode" value="1"/>
      <Representation id="t">
        <EssentialProperty schemeIdUri="http://dashif.org/guidelines/thumbnail_tile" value="10x2"/>
        <SegmentList duration="20"><SegmentURL media="a.jpg" mediaRange="0-99"/><SegmentURL media="b.jpg"/></SegmentList>
      </Representation>
    </AdaptationSet>
  </Period>
  <UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="/time"/>
</MPD>
`;
