import { packageConfig } from '../../tooling/config/src/tsup';

export default packageConfig();
