import { scene } from './scene';

onmessage = async ({ data: [method, args], ports: [port] }) => {
  try {
    port.postMessage({ result: await scene[method](...args) });
  } catch (error) {
    port.postMessage({ error: error.message });
  }
};
