// The first step of `npm start` and `npm test`, so that both work in a fresh clone.
import { compileSqlite, installPackages } from './dependencies.js';

installPackages();
compileSqlite();
