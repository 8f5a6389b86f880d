// Finding and making a page's elements.

const element = id => document.getElementById(id);
const on = (id, type, action) => element(id).addEventListener(type, action);
const twoDigits = number => String(Math.floor(number)).padStart(2, "0");

function made(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// A child for each item. Those that are there stay, since a click on one that is replaced meanwhile would be lost.
function fillWith(parent, items, make, update) {
  while (parent.children.length > items.length) parent.lastElementChild.remove();
  items.forEach((item, i) => update(parent.children[i] ?? parent.appendChild(make()), item));
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  made("a", { href, download: name }).click();
}
