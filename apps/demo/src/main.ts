import type { Player } from '@exoweb/common';
import { createPlayer } from '@exoweb/player';
import { bindControls } from './controls';
import { element } from './element';
import { bindMessages } from './messages';
import { bindPickers } from './pickers';

const player: Player = createPlayer({ surface: element('stage', HTMLElement) });

bindControls(player);
bindMessages(player);
bindPickers((item) => {
  player.setMediaItems([item]);
  player.prepare();
  player.play();
});
