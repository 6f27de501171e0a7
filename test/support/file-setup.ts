import { afterAll } from 'vitest';
import { runCleanups } from './databases.ts';

afterAll(runCleanups);
