export { addSheet, addSheetTerm, sheetNorm, sheetProduct } from './sheets';
export { fourierElements, transformColumns } from './transform';
