<?xml version="1.0" encoding="UTF-8"?>
<vmap:VMAP xmlns:vmap="http://www.iab.net/videosuite/vmap" version="1.0">
  <vmap:AdBreak timeOffset="start" breakType="linear">
    <vmap:AdSource>
      <vmap:VASTAdData>
        <VAST version="3.0">
          <Ad id="coffee">
            <InLine>
              <AdSystem>Exoweb</AdSystem>
              <AdTitle>Jetty Coffee</AdTitle>
              <Impression />
              <Creatives>
                <Creative>
                  <Linear>
                    <Duration>00:00:04</Duration>
                    <VideoClicks>
                      <ClickThrough>../film/poster.jpg</ClickThrough>
                    </VideoClicks>
                    <MediaFiles>
                      <MediaFile delivery="progressive" type="video/mp4" width="640" height="360">coffee.mp4</MediaFile>
                    </MediaFiles>
                  </Linear>
                </Creative>
              </Creatives>
            </InLine>
          </Ad>
        </VAST>
      </vmap:VASTAdData>
    </vmap:AdSource>
  </vmap:AdBreak>
  <vmap:AdBreak timeOffset="00:00:14" breakType="linear">
    <vmap:AdSource>
      <vmap:VASTAdData>
        <VAST version="3.0">
          <Ad id="canoes">
            <InLine>
              <AdSystem>Exoweb</AdSystem>
              <AdTitle>Loon Canoes</AdTitle>
              <Impression />
              <Creatives>
                <Creative>
                  <Linear skipoffset="00:00:03">
                    <Duration>00:00:08</Duration>
                    <VideoClicks>
                      <ClickThrough>../film/poster.jpg</ClickThrough>
                    </VideoClicks>
                    <MediaFiles>
                      <MediaFile delivery="progressive" type="video/mp4" width="640" height="360">canoes.mp4</MediaFile>
                    </MediaFiles>
                  </Linear>
                </Creative>
              </Creatives>
            </InLine>
          </Ad>
        </VAST>
      </vmap:VASTAdData>
    </vmap:AdSource>
  </vmap:AdBreak>
  <vmap:AdBreak timeOffset="end" breakType="linear">
    <vmap:AdSource>
      <vmap:VASTAdData>
        <VAST version="3.0">
          <Ad id="cabins">
            <InLine>
              <AdSystem>Exoweb</AdSystem>
              <AdTitle>Aurora Cabins</AdTitle>
              <Impression />
              <Creatives>
                <Creative>
                  <Linear>
                    <Duration>00:00:04</Duration>
                    <VideoClicks>
                      <ClickThrough>../film/poster.jpg</ClickThrough>
                    </VideoClicks>
                    <MediaFiles>
                      <MediaFile delivery="progressive" type="video/mp4" width="640" height="360">cabins.mp4</MediaFile>
                    </MediaFiles>
                  </Linear>
                </Creative>
              </Creatives>
            </InLine>
          </Ad>
        </VAST>
      </vmap:VASTAdData>
    </vmap:AdSource>
  </vmap:AdBreak>
</vmap:VMAP>
