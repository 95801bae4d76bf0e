import { App } from './app.tsx';
import 'ol/ol.css';
import './style.css';
import { render } from 'preact';

render(<App />, document.body);
