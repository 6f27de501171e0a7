export { createTestGateway, type TestGateway, type TestGatewayOptions } from './gateway/test-gateway.ts';
