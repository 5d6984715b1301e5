import { storeContract } from '../contract.js';
import { scratchFolder } from './scratch.js';

storeContract(async () => scratchFolder().open);
