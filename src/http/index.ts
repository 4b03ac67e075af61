export { type App, createApp } from './app.js';
export type { AppSettings } from './settings.js';
