import { Index } from 'airedale';

Index.open(process.argv[2]).then((index) => console.log(index.search('Kessels').hits[0].id));
