export const adStrings = {
  ad: 'Ad',
  adInBreak: 'Ad {index} of {count}',
  adCountdown: '{ad} · {time}',
  skipAd: 'Skip ad',
  skipAdIn: 'Skip in {seconds}',
  visitAdvertiser: 'Visit advertiser',
  saidAdSkippable: 'You can skip this ad',
  saidAdsOver: 'End of ads',
} as const;
