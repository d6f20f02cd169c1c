export const showClaims = () => [];
