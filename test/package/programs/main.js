import { run } from './shop.js';

run().then((found) => console.log(JSON.stringify(found)));
