// Articles, pronouns, prepositions, conjunctions and auxiliaries, by language. Words that double as common nouns are
// left out, such as French "or" (gold) and "été" (summer), or German "Waren" (goods).

export const FUNCTION_WORDS: Readonly<Record<string, string>> = {
  danish:
    'af at de dem den denne der det dette du eller en er et for fra han har havde hun hvad hvis hvor i ikke jeg med ' +
    'men mig min når og om os på sig sin som til var ved vi være',
  dutch:
    'aan als bij dan dat de deze die dit door een en er had heb hebben heeft het hij hoe hun ik in is je maar met mijn ' +
    'naar niet of om onze ook op over te tot uit van voor wat we werd wie wij wordt ze zich zij zijn',
  finnish:
    'ei että he hän ja jos joka kanssa kuin kun me minä mitä mutta myös ne niin oli olla on ovat se sekä sinä tai te tämä',
  french:
    'à au aux avec ce ces cet cette dans de des dont du elle elles en entre est et eux il ils je la le les leur leurs ' +
    'lui ma mais me mes moi mon ne nos notre nous on ont ou où par pour que quel quelle qui sa sans se ses si sont ' +
    'sous sur ta te tes toi tu un une vos votre vous y était être',
  german:
    'aber als am an auch auf aus bei beim bin bis das dass dem den denn der des die diese dieser dieses du durch ein ' +
    'eine einem einen einer eines er es für gegen haben hat hatte ich ihr ihre im in ins ist mein meine mit nach nicht ' +
    'ob oder ohne sein seine sich sie sind so über um und uns unter vom von vor war was wenn wer werden wie wir wird ' +
    'wo wurde zu zum zur zwischen',
  hungarian: 'a ahogy aki ami az azt de egy én és ez ezt ha hogy is meg mert mi mint nem ő ők te vagy van volt',
  italian:
    'a ad agli ai al alla alle che chi ci come con da dal dalla degli dei del della delle di e è ed gli ha hanno i il ' +
    'in io la le lei lo loro lui ma mi ne nei nel nella noi non o per questa questo se si sono su sua sul sulla suo ti ' +
    'tra tu un una uno voi',
  norwegian:
    'av at de dem den denne der det dette du eller en er et for fra han har hadde hun hva hvis hvor i ikke jeg med meg ' +
    'men min når og om oss på seg sin som til var ved vi være å',
  polish:
    'a aby ale bez by był była było co czy dla do i ich jak jego jej jest która które który lub na nad nie o od oraz po pod przez przy się są ta te ten to w we z za ze że',
  portuguese:
    'a à ao aos as às com como da das de do dos e é ela elas ele eles em entre essa esse esta este eu foi mas me meu ' +
    'minha na nas não no nos nós o os ou para pela pelo por que quem se sem seu sobre sua um uma',
  romanian:
    'a al ale au ca că care ce cu dar de din după ea ei el este eu fără în la lui nu o pe pentru prin sau se să sunt și un unei unui',
  russian:
    'а без бы был была были было в во вы где да для до его ее если же за и из или им их к как ко когда который ли мы ' +
    'на над не ни но о об он она они оно от по под при про с со так то ты у что чтобы это этот я',
  spanish:
    'a al como con cuando de del desde donde e el él ella ellas ellos en entre es esa ese esta este esto fue ha han ' +
    'hasta la las le les lo los me mi ni no nos o para pero por que qué quien se si sin son su sus te tu un una unas ' +
    'unos y yo',
  swedish:
    'att av de dem den denna det detta du där eller en ett från för han har hade hon hur i inte jag med men mig min ' +
    'när och om oss på sig sin som till vad var vi vid är',
  turkish: 'ama bir biz bu da de değil gibi hem için ile ise kadar ki mi mı mu mü ne o onlar sen siz şu ve veya ya',
};
